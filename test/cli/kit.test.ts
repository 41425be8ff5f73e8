import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { drawSvg, explainBytes, generateBytes } from '../../src/index.ts';
import { CLI, folderWith, run } from '../support/command.ts';
import { caseFile, SWEEPS_ALL, text } from '../support/grids.ts';
import { inProcess } from '../support/in-process.ts';

/** The first cases are the small ones. */
const SUITE_CASES = SWEEPS_ALL ? 76 : 18;
vi.mock('../../src/kit/suite.ts', async (original) => {
  const suite = await original();
  return { ...suite, generateSuite: (seed) => suite.generateSuite(seed).take(SUITE_CASES) };
});

const INPUT = caseFile('example-1.in');
const folder = folderWith({
  in: INPUT,
  right: caseFile('example-1.out'),
});
const highway2 = (line) => inProcess(line.split(' '), { cwd: folder.cwd });
const withCertificate = (contents, path = 'given') => {
  folder.write('given', contents);
  return highway2(`explain in --certificate ${path}`);
};
afterAll(() => folder[Symbol.dispose]());

describe('explain', () => {
  test('says it in words, and draws it', async () => {
    const { code, stdout } = await highway2('explain in --verify --svg a.svg');
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^k = 3\n.* 1 +3 +1\n.*Verified/s)]);
    expect(folder.read('a.svg')).toBe(drawSvg(INPUT));
  });

  test('prints JSON that it can confirm later, and refuses a forged one', async () => {
    const { stdout } = await highway2('explain in --json --verify');
    expect(JSON.parse(stdout)).toEqual(explainBytes(INPUT));
    expect((await folder.highway2(['explain', 'in', '--certificate', '-'], { input: stdout })).code).toBe(0);
    expect((await withCertificate(Buffer.from(`\ufeff${stdout}`, 'utf16le'))).code).toBe(0);
    expect((await withCertificate(Buffer.from(stdout, 'utf16le'))).stderr).toMatch(/save the file as UTF-8/);
    expect((await withCertificate(gzipSync(stdout).subarray(0, -4))).stderr).toMatch(/gzip file that is cut/);
    expect(await withCertificate(stdout.replace('"weight":1', '"weight":2'))).toMatchObject({ code: 1, stdout: '' });
    expect((await withCertificate('{"k":3,"certificate":[null]}')).stderr).toMatch(/expected JSON with/);
  });

  test.each([
    ['a chain that is too short', 'given', 1, /the chain holds, .* at least 2, and k is 3/],
    ['a file that is no JSON', 'right', 1, /right: expected JSON/],
    ['an empty name', '', 2, /--certificate needs/],
  ])('verifies nothing with %s', async (_, path, code, message) => {
    const result = await withCertificate('{"k":2,"certificate":[]}', path);
    expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) });
  });

  test.each(['/dev/stdout > p.svg', 'p.svg > p.svg', '/dev/stdout | cat > p.svg', '/dev/stderr --json 2> p.svg'])(
    'draws a whole picture with --svg %s',
    async (tail) => {
      await run('sh', ['-c', `"$0" "$1" explain in --verify --svg ${tail}`, process.execPath, CLI], {
        cwd: folder.cwd,
      });
      expect(folder.read('p.svg')).toBe(drawSvg(INPUT));
    },
  );

  test('does not draw over its input', async () => {
    expect((await highway2('explain in --svg ./in')).code).toBe(2);
    expect(folder.read('in')).toBe(text(INPUT));
  });
});

describe('gen and validate', () => {
  test('gen prints what the library makes', async () => {
    const { stdout } = await highway2('gen chosen 9 8 --k 6 --q 0 --seed 5');
    expect(stdout).toBe(text(generateBytes({ family: 'chosen', n: 9, m: 8, k: 6, q: 0, seed: 5 })));
  });

  test('a suite has an answer for each input, and validates', async () => {
    expect((await highway2('gen --suite suite')).code).toBe(0);
    const names = (suffix) => folder.list('suite').flatMap((name) => (name.endsWith(suffix) ? name.split('.')[0] : []));
    expect(names('.in')).toEqual(names('.out'));
    const { code, stdout } = await highway2('validate suite');
    expect([code, stdout.match(/: valid\n/g).length]).toEqual([0, SUITE_CASES]);
  });

  test('validate goes on past a bad file', async () => {
    const stderr = expect.stringMatching(/^right: line 1, column 1: this looks like an answer/);
    expect(await highway2('validate right in')).toEqual({ code: 1, stdout: 'in: valid\n', stderr });
  });
});
