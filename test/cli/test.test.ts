import { chmodSync, existsSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { generateSuite } from '../../src/index.ts';
import { CLI, folderWith, highway2, start, until } from '../support/command.ts';
import { CLEAN, FORMS } from '../support/forms.ts';
import { caseFile } from '../support/grids.ts';
import { CHILDREN, forking, HANG, isRunning, node, UNTRACEABLE } from '../trial/programs.ts';

const [Q1, Q0] = ['example-1.in', 'example-2.in'].map(caseFile);
const SOLVER = [process.execPath, CLI, 'solve'];
/** No test is about time, however busy the machine. */
const TEST = ['test', '--time-limit', '100'];

describe('test', () => {
  test('gives a line for each case, and a total for each half', async () => {
    using folder = folderWith({
      't/1.in': Q0,
      't/2.in': Q1,
      't/3\x1b.in': '2 2 0\n0 0\n0 0\n',
      't/4.in': '2 2 0\n1\n',
    });
    const { code, stdout } = await folder.highway2([...TEST, 't', '--', 'echo', '3']);
    expect([code, ...stdout.replace(/ +\d+\.\d\d s/g, ' TIME').split('\n')]).toEqual([
      1,
      'accepted TIME  t/1.in: k = 3',
      expect.stringMatching(/^malformed TIME {2}t\/2.in: .*the end of the file/),
      expect.stringMatching(/^wrong TIME {2}t\/3\\u\{1b\}.in: k is 3/),
      expect.stringMatching(/^fault +t\/4.in: bad input: line 2/),
      'q = 0: 1 of 2 accepted',
      'q = 1: 0 of 1 accepted',
      '1 case could not be judged, through no fault of the program',
      '',
    ]);
  });

  test('prints JSON, and a bad input alone fails the run', async () => {
    using folder = folderWith({ 'a.in': Q0, 'b.in': '' });
    const { code, stdout } = await folder.highway2([...TEST, 'a.in', 'b.in', '--json', '--', 'echo', '3']);
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toEqual({
      cases: [
        { name: 'a.in', q: 0, verdict: 'accepted', seconds: expect.any(Number), message: 'k = 3' },
        { name: 'b.in', verdict: 'fault', message: expect.stringMatching(/^bad input: .*empty/) },
      ],
      totals: [
        { q: 0, accepted: 1, cases: 1 },
        { q: 1, accepted: 0, cases: 0 },
      ],
    });
  });

  test.each([
    ['crashed', '100', node('console.log(3); process.exitCode = 1')],
    ['time limit', '0.2', node(`console.log(3); ${HANG}`)],
    ['malformed', '100', node('process.stdout.write(zlib.gzipSync("3\\n"))')],
  ])('the right k does not help a run that is "%s"', async (verdict, limit, command) => {
    const { code, stdout } = await highway2(['test', '-', '--time-limit', limit, '--', ...command], { input: Q0 });
    expect([code, stdout.slice(0, verdict.length)]).toEqual([1, verdict]);
  });

  test("hands over any form of an input in the statement's layout", async () => {
    const forms = [gzipSync(CLEAN), FORMS['UTF-16 from PowerShell'], FORMS['quoted cells'], FORMS.CRLF];
    using folder = folderWith(Object.fromEntries(forms.map((bytes, at) => [`t/${at}.in`, bytes])));
    await folder.highway2([...TEST, 't', '--exclude', '3.in', '--', 'tee', '-a', 'seen']);
    expect(folder.read('seen')).toBe(CLEAN.repeat(3));
  });

  test.each([
    ['no-such-program', 'no such command'],
    ['node a.js', 'no such command; give each argument as a word'],
    ['my-entry', 'no such command; try ./my-entry'],
    ['./my-entry', 'its interpreter is missing'],
    ['./source.cpp', 'permission denied'],
  ])('the command "%s" is one error', async (command, why) => {
    using folder = folderWith({ 'my-entry': '#!/no/such/interpreter\n', 'source.cpp': '' });
    chmodSync(folder.path('my-entry'), 0o755);
    const stderr = `highway2: cannot run "${command}": ${why}\n`;
    expect(await folder.highway2(['test', '--', command])).toEqual({ code: 1, stdout: '', stderr });
  });

  test.each([
    ['true', 'expected "--"'],
    ['--', 'expected "--"'],
    ['--time-limit 0 -- true', '--time-limit must be'],
    ['--stress 1m -- true', '--stress must be'],
    ['--stress 1 a.in -- true', 'takes no PATH'],
    ['--save a.in -- true', '--save needs --stress'],
    ['--stress 1 --save s3://b/a -- true', 'a path on this machine'],
    ['--include *.in -- true', '--include needs a PATH'],
  ])('"test %s" is a usage error', async (line, hint) => {
    const stderr = expect.stringContaining(hint);
    expect(await highway2(['test', ...line.split(' ')])).toEqual({ code: 2, stdout: '', stderr });
  });
});

describe('nothing is left running', () => {
  const pidsIn = (folder) => JSON.parse(folder.read('pids'));

  test.each([
    ['ends before its children', 'console.log(3)', /^accepted/],
    ['floods', 'while (process.uptime() < 120) fs.writeSync(1, Buffer.alloc(1e6))', /^malformed.*after 64 MiB/],
  ])('of a program that %s', async (_, then, line) => {
    using folder = folderWith({ 'a.in': Q0 });
    const { stdout } = await folder.highway2([...TEST, 'a.in', '--', ...forking(CHILDREN, then)]);
    expect(stdout).toMatch(line);
    expect(pidsIn(folder).filter(isRunning)).toEqual([]);
  });

  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
    ['SIGHUP', 129],
  ])('after %s', async (signal, code) => {
    using folder = folderWith();
    const { child, done } = start(process.execPath, [CLI, ...TEST, '--', ...forking(CHILDREN, HANG)], {
      cwd: folder.cwd,
    });
    await until(() => existsSync(folder.path('pids')));
    expect(pidsIn(folder).filter(isRunning)).toHaveLength(CHILDREN.length + 1);
    child.kill(signal);
    expect(await done).toEqual({ code, stdout: '', stderr: 'Interrupted.\n' });
    expect(pidsIn(folder).filter(isRunning)).toEqual([]);
  });

  test('but a child that cannot be traced, which does not hold up the verdict', async () => {
    using folder = folderWith({ 'a.in': Q0 });
    const { code } = await folder.highway2([...TEST, 'a.in', '--', ...forking([UNTRACEABLE], 'console.log(3)')]);
    const [, child] = pidsIn(folder);
    expect([code, isRunning(child)]).toEqual([0, true]);
    process.kill(child);
  });
});

describe('test --stress', () => {
  const STRESS = [...TEST, '--stress', '150'];

  test('finds nothing wrong with a right program, and saves nothing', async () => {
    using folder = folderWith();
    const { code, stdout } = await folder.highway2([...TEST, '--stress', '0.5', '--save', 'a.in', '--', ...SOLVER]);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^Accepted on [1-9]\d* small grids?\n$/)]);
    expect(folder.list('.')).toEqual([]);
  });

  test('shows the grid, the output as text and the reason, and saves the grid with a backup', async () => {
    using folder = folderWith({ 'a.in': 'mine' });
    const { code, stdout } = await folder.highway2([...STRESS, '--save', 'a.in', '--', 'echo', '7\n\x1b[2J']);
    const grid = '2 2 0\n0 0\n0 0\n';
    const shown = `The input, of 2 hours and 2 gates:\n${grid}\nThe program's output:\n7\n\\u{1b}[2J\n\nwrong: k is 7`;
    expect([code, stdout.slice(0, shown.length)]).toEqual([1, shown]);
    expect(['a.in', 'a.in.stale'].map(folder.read)).toEqual([grid, 'mine']);
  });

  test('prints JSON, and does not drift to another verdict', async () => {
    const program = node(`/[1-9]/.test(fs.readFileSync(0, 'utf8').slice(6)) ? console.log(7) : process.exit(1)`);
    const { stdout } = await highway2([...STRESS, '--json', '--', ...program]);
    const input = expect.stringMatching(/^2 2 0\n[-0\s]*1[0\s]*$/);
    const message = expect.stringMatching(/^k is 7/);
    expect(JSON.parse(stdout)).toEqual({
      accepted: 0,
      failure: { q: 0, verdict: 'wrong', seconds: expect.any(Number), message, input, output: '7\n' },
    });
  });

  test('an interrupt while shrinking still shows and saves the failure', async () => {
    using folder = folderWith();
    const program = node(`
      if (fs.existsSync('first')) { fs.writeFileSync('second', ''); ${HANG}; }
      else fs.writeFileSync('first', fs.readFileSync(0));`);
    const { child, done } = start(process.execPath, [CLI, ...STRESS, '--save', 'a.in', '--', ...program], {
      cwd: folder.cwd,
    });
    await until(() => existsSync(folder.path('second')));
    child.kill('SIGINT');
    expect(await done).toMatchObject({ code: 130, stdout: expect.stringContaining(folder.read('first')) });
    expect(folder.read('a.in')).toBe(folder.read('first'));
  });
});

test('the submission is under 50,000 bytes, and is accepted on the whole suite', async () => {
  const { stdout: source } = await highway2(['submission']);
  expect(Buffer.byteLength(source)).toBeLessThan(50_000);
  using folder = folderWith({ 'highway2.js': source });
  const { code, stdout } = await folder.highway2([...TEST, '--json', '--', process.execPath, 'highway2.js']);
  const verdicts = JSON.parse(stdout).cases.map(({ name, verdict }) => [name, verdict]);
  expect(verdicts).toEqual([...generateSuite().map(({ name }) => [name, 'accepted'])]);
  expect(code).toBe(0);
});
