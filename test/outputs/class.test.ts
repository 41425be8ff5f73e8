/** `check` with a path for each contestant. */
import { mkdirSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { solveInput } from '../../src/format/solve-bytes.ts';
import { PACKERS, tarOf, zipOf } from '../support/archives.ts';
import { CLI, run } from '../support/command.ts';
import { codeBlocks } from '../support/manual.ts';
import { MANUALS_CLASS, TESTS, WHOLE } from './hand-ins.ts';
import { all, below, layOut, Q0, RIGHT, TABLE, WRONG } from './layouts.ts';
import { checkIn, markOf, runCheck } from './run-check.ts';

vi.mock('../../src/format/solve-bytes.ts', { spy: true });

const check = (files, line) => checkIn({ ...TESTS, ...files }, `tests ${line}`);

/** `npx highway2` is the built command. */
const inShell = ({ cwd }, line) =>
  run('sh', ['-c', `npx() { shift; "$0" "${CLI}" "$@"; }; ${line}`, process.execPath], { cwd });

describe("the manual's class", () => {
  const [[line], [printed]] = ['sh', 'text'].map((language) => codeBlocks('docs/class.md', language));
  const layOutClass = (more = {}) => {
    const folder = layOut({ ...MANUALS_CLASS, ...more });
    mkdirSync(folder.path('out/dan'));
    return folder;
  };

  test('gets the lines that the manual shows', async () => {
    using folder = layOutClass();
    expect(await inShell(folder, line)).toEqual({ code: 1, stdout: printed, stderr: '' });
  });

  test('has the right row for each of 22, whatever a student is called', async () => {
    const names = [
      'logs',
      'time',
      'old',
      'out',
      'in',
      'sol.cpp',
      '1',
      '2',
      'low_memory',
      'a b',
      '-x',
      '*',
      'x.zip',
      'żółw',
    ];
    using folder = layOutClass(Object.assign({}, ...names.map((name) => below(`out/${name}`, WHOLE))));
    const { code, stdout, stderr } = await inShell(folder, line);
    const rows = stdout
      .split(/^outputs .*\n/m)[1]
      .trimEnd()
      .split('\n');
    expect([code, stderr, rows.length]).toEqual([1, '', 22]);
    expect(rows.map((row) => row.replace(/ {2,}/g, '; ')).filter((row) => !row.endsWith('; 2 of 2; 1 of 1'))).toEqual([
      'out/bob; 1 of 2; 1 of 1',
      'out/cat; 2 of 2; 0 of 1',
      'out/dan; 0 of 2; 0 of 1; no outputs',
      expect.stringMatching(/^out.fay.zip; no mark/),
      expect.stringMatching(/^out.gus; no mark/),
      expect.stringMatching(/^out.hal; no mark/),
    ]);
  });

  test('is judged by a stated pattern alone', async () => {
    using folder = layOutClass();
    const { code, stdout } = await inShell(folder, `${line.trim()} --pair '*.in=*.out' --json`);
    expect(code).toBe(1);
    const { sets } = JSON.parse(stdout);
    expect(sets.map(markOf)).toEqual([3, 2, 2, 0, 3, expect.stringMatching(/^no mark: fay.zip cannot/), 3, 3]);
  });
});

test('a class that is all right gets the table alone, and exit 0', async () => {
  expect(await check({ ...below('ann', WHOLE), 'bob.tgz': await PACKERS['tar.gz'](WHOLE) }, 'ann bob.tgz')).toEqual({
    code: 0,
    stdout: ['outputs    q = 0     q = 1', 'ann        2 of 2    1 of 1', 'bob.tgz    2 of 2    1 of 1'],
    stderr: [],
  });
});

test("each path gets the cases that it would get alone, and fills no other's gap", async () => {
  const name = fc.constantFrom(
    ...['#.out', '#.txt', 'my_#.out', 'old/#.out', '#.err', '#.log'].flatMap((naming) =>
      [1, 2, 3].map((test) => naming.replace('#', test)),
    ),
  );
  const contestant = fc.dictionary(name, fc.constantFrom(RIGHT, TABLE, WRONG, 'text'), { minKeys: 1 });
  const property = fc.asyncProperty(fc.array(contestant, { minLength: 2, maxLength: 4 }), async (contestants) => {
    using folder = layOut(Object.assign({}, TESTS, ...contestants.map((files, at) => below(`s${at}`, files))));
    const paths = contestants.map((_, at) => `s${at}`);
    const alone = [];
    for (const path of paths) alone.push(await runCheck(folder, ['tests', path, '--json']));
    expect(await runCheck(folder, ['tests', ...paths, '--json'])).toMatchObject({
      code: Math.max(...alone.map(({ code }) => code)),
      cases: alone.flatMap(({ cases }) => cases),
      sets: alone.flatMap(({ sets }) => sets),
    });
  });
  await fc.assert(property, { numRuns: 25 });
});

test.each([
  ['a file of another kind', 'Rar!\x1a', 'it is no folder, zip or tar'],
  ['a file with no bytes', '', 'it is no folder, zip or tar'],
  ['a tar that is cut after its last output', (await tarOf(WHOLE)).subarray(0, -1024), 'the archive is cut or damaged'],
])('%s gets no mark, and the others are judged', async (_, data, reason) => {
  const stdout = [
    'outputs    q = 0     q = 1',
    expect.stringContaining(`bob        no mark: bob cannot be read: ${reason}`),
    'ann        2 of 2    1 of 1',
  ];
  for (const line of ['bob ann', 'bob ann --pair *.in=*.out']) {
    expect(await check({ ...below('ann', WHOLE), bob: data }, line)).toEqual({ code: 1, stdout, stderr: [] });
  }
});

test.each([
  ['a path that does not exist', 'ann bbo', /bbo: no such file/],
  ['a list with no folder or archive', 'ann/1.out ann/2.out', /single files/],
])('%s is a mistyped call', async (_, line, message) => {
  expect(await check(below('ann', WHOLE), line)).toEqual({
    code: 3,
    stdout: [],
    stderr: [expect.stringMatching(message)],
  });
});

test("a judge's call keeps its meaning, even if the output is an archive", async () => {
  using folder = layOut({ 'a.in': Q0, 'a.ans': RIGHT, 'a.out': await zipOf(WHOLE) });
  expect((await folder.highway2(['check', 'a.in', 'a.out', 'a.ans'])).code).toBe(2);
  expect((await folder.highway2(['check', 'a.in', 'a.ans', 'a.ans', 'result'])).code).toBe(0);
});

test('--pair, --include and --exclude apply below each path', async () => {
  const flawed = { ...WHOLE, '3.out': WRONG, '2.txt': WRONG };
  const files = { ...below('ann', flawed), 'bob.zip': await zipOf(flawed) };
  const codeWith = async (flags) => (await check(files, `ann bob.zip ${flags}`)).code;
  expect(await codeWith('--pair *.in=*.out')).toBe(1);
  expect(await codeWith('--pair *.in=*.out --include [12].in')).toBe(0);
  expect(await codeWith('--exclude 3.in')).toBe(1);
  expect(await codeWith('--exclude 3.in --exclude *.txt')).toBe(0);
});

test('a dry run shows each path, and judges nothing', async () => {
  const { code, stdout } = await check(
    { 'ann/2.out': WRONG, 'bob.rar': 'Rar!' },
    'ann bob.rar --dry-run --include 2.in',
  );
  expect([code, ...stdout.slice(-6)]).toEqual([
    0,
    'In ann:',
    "The set --pair '*.in=*.out'",
    'pair   tests/2.in: ann/2.out',
    'In bob.rar:',
    'stray  bob.rar: cannot be read',
    expect.stringMatching(/^No mark: bob.rar cannot be read: it is no folder, zip or tar/),
  ]);
});

test('a bad input is named once, and fails a class whose rows are all full', async () => {
  const { code, stdout } = await check(
    { 'tests/4.in': '2 2 0\n1\n', ...below('ann', WHOLE), ...below('bob', WHOLE) },
    'ann bob',
  );
  expect([code, ...stdout.slice(0, 3)]).toEqual([
    1,
    expect.stringMatching(/^fault +tests\/4.in: bad input/),
    '1 input could not be judged, and no row counts a bad input',
    '',
  ]);
});

test('a name cannot forge a row', async () => {
  const name = 'x\nann    2 of 2\x1b[2K';
  using folder = layOut({ ...TESTS, ...below('ann', WHOLE), [`${name}/2.out`]: WRONG });
  const { stdout } = await runCheck(folder, ['tests', 'ann', name]);
  expect(stdout.slice(-2)).toEqual([
    'ann                             2 of 2    1 of 1',
    'x\\u{a}ann    2 of 2\\u{1b}[2K    0 of 2    0 of 1',
  ]);
});

test('only a terminal shows progress', async () => {
  const files = { ...below('ann', WHOLE), ...below('bob', WHOLE) };
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const { isTTY } = process.stderr;
  onTestFinished(() => {
    write.mockRestore();
    process.stderr.isTTY = isTTY;
  });
  process.stderr.isTTY = false;
  await check(files, 'ann bob');
  expect(write).not.toHaveBeenCalled();
  process.stderr.isTTY = true;
  await check(files, 'ann bob');
  expect(write.mock.calls.join('')).toMatch(/Finding outputs: 0\/2 done.*Judging inputs: 0\/3 done/s);
});

describe('an input is solved once', () => {
  test.each(['o/ann o/bob o/cat.zip', 'o --open-archives'])('for all the outputs in %s', async (paths) => {
    vi.mocked(solveInput).mockClear();
    const files = { ...below('o/ann', WHOLE), ...below('o/bob', WHOLE), 'o/cat.zip': await zipOf(WHOLE) };
    expect((await check(files, paths)).code).toBe(0);
    expect(solveInput).toHaveBeenCalledTimes(3);
  });

  test('or once for each load of large outputs from archives, which keep their rows', async () => {
    const padded = (output) => zipOf({ '2.out': output.padEnd(9 * 2 ** 20) }, { compress: false });
    const files = { ...all('a.zip b.zip d.zip', await padded(RIGHT)), 'c.zip': await padded(WRONG) };
    vi.mocked(solveInput).mockClear();
    const { cases } = await check(files, 'a.zip b.zip c.zip d.zip --include 2.in --json');
    expect(cases.filter(({ verdict }) => verdict !== 'accepted')).toMatchObject([{ outputFile: 'c.zip/2.out' }]);
    expect([cases.length, vi.mocked(solveInput).mock.calls.length]).toEqual([4, 2]);
  });
});

describe.each([
  ['named', '', ''],
  ['opened', '/hw', '--open-archives'],
])('many archives that are %s', (_, name, flag) => {
  // Only the full size has more than the members that are kept in memory.
  const [count, descriptors] = process.env.SWEEP === 'all' ? [300, 256] : [60, 48];

  test.each(Object.keys(PACKERS))('are judged with fewer descriptors: %s', async (kind) => {
    // So large that a zip's is streamed.
    const archive = await PACKERS[kind]({ ...WHOLE, '3.out': RIGHT.padEnd(140_000) });
    const paths = Array.from({ length: count }, (_, at) => `out/${at}${name}`);
    using folder = layOut({ ...TESTS, ...all(paths.join(' '), archive) });
    const { code, stdout, stderr } = await inShell(
      folder,
      `ulimit -n ${descriptors} && npx highway2 check tests out/* ${flag}`,
    );
    expect([code, stderr, stdout.match(/2 of 2 +1 of 1/g).length]).toEqual([0, '', count]);
  });
});
