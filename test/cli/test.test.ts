import { existsSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { run as runTest } from '../../src/cli/commands/test/test.ts';
import { listSuite } from '../../src/kit/suite.ts';
import { CLI, folderWith, highway2, run, start, until } from '../support/command.ts';
import { CLEAN, FORMS } from '../support/forms.ts';
import { caseFile, text } from '../support/grids.ts';
import { inProcess } from '../support/in-process.ts';
import { CHILDREN, filling, forking, HANG, isRunning, node, sh, UNTRACEABLE } from '../trial/programs.ts';

const [Q1, Q0] = ['example-1.in', 'example-2.in'].map(caseFile);
const SOLVER = [process.execPath, CLI, 'solve'];
/** No test is about time, however busy the machine. */
const TEST = ['test', '--time-limit', '100'];

/** `highway2 ARGS` in a folder that holds Q0 as `a.in`. */
async function onQ0(args) {
  using folder = folderWith({ 'a.in': Q0 });
  return await inProcess(args, folder);
}

const timeless = (lines) => lines.replace(/ +\d+\.\d\d s(?: +\d+ MB| {8})/g, '');
/** Without GNU time, a short run ends before its memory is sampled. */
const withoutMemory = (json) => JSON.parse(json, (key, value) => (key === 'megabytes' ? undefined : value));

describe('test', () => {
  test('needs no more than 64 open files, however many cases there are', async () => {
    using folder = folderWith(Object.fromEntries(Array.from({ length: 70 }, (_, at) => [`t/${at}.in`, Q0])));
    const command = [process.execPath, CLI, ...TEST, 't', '--', 'echo', '3'];
    const { code, stdout } = await run('sh', ['-c', 'ulimit -n 64 && exec "$@"', 'sh', ...command], {
      cwd: folder.cwd,
    });
    expect([code, stdout]).toEqual([0, expect.stringContaining('70 of 70 accepted')]);
  });

  test('gives a line for each case, and a total for each half', async () => {
    using folder = folderWith({
      't/1.in': Q0,
      't/2.in': Q1,
      't/3\x1b.in': '2 2 0\n0 0\n0 0\n',
      't/4.in': '2 2 0\n1\n',
    });
    const { code, stdout } = await inProcess([...TEST, 't', '--', 'sh', '-c', 'echo dbg >&2; echo 3'], folder);
    expect([code, ...timeless(stdout).split('\n')]).toEqual([
      1,
      'accepted  t/1.in: k = 3',
      expect.stringMatching(/^malformed {2}t\/2.in: .*the end of the file/),
      expect.stringMatching(/^wrong {2}t\/3\\u\{1b\}.in: k is 3/),
      expect.stringMatching(/^fault +t\/4.in: bad input: line 2/),
      ...['', 'The first failure is t/2.in', '', 'The input, of 3 hours and 6 gates:', ...text(Q1).split('\n')],
      ...["The program's output:", '3', '', 'Its standard error:', 'dbg', ''],
      expect.stringMatching(/^malformed: .*the end of the file/),
      'To run this case alone:',
      "  highway2 test t/2.in --time-limit 100 -- sh -c 'echo dbg >&2; echo 3'",
      '',
      'q = 0: 1 of 2 accepted',
      'q = 1: 0 of 1 accepted',
      '1 case could not be judged, which says nothing about the program',
      'Failed: t/2.in, t/3\\u{1b}.in',
      '',
    ]);
  });

  test('the JSON has the standard error of each failure, and of no other case', async () => {
    using folder = folderWith({ 't/1.in': Q1, 't/2.in': Q0, 't/3.in': '2 2 0\n0 0\n0 0\n' });
    const { stdout } = await inProcess([...TEST, 't', '--json', '--', 'sh', '-c', 'head -n 1 >&2; echo 3'], folder);
    expect(JSON.parse(stdout).cases.map(({ stderr }) => stderr)).toEqual(['3 6 1\n', undefined, '2 2 0\n']);
  });

  test('prints JSON, and a bad input alone fails the run', async () => {
    using folder = folderWith({ 'a.in': Q0, 'b.in': '' });
    const { code, stdout } = await inProcess([...TEST, 'a.in', 'b.in', '--json', '--', 'echo', '3'], folder);
    expect(code).toBe(1);
    expect(withoutMemory(stdout)).toEqual({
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
    ['crashed', '100', 'echo 3; exit 1'],
    ['time limit', '0.05', 'echo 3; sleep 120'],
    ['malformed', '100', 'echo 3 | gzip'],
  ])('the right k does not help a run that is "%s"', async (verdict, limit, script) => {
    const { code, stdout } = await onQ0(['test', 'a.in', '--time-limit', limit, '--', ...sh(script)]);
    expect([code, stdout.slice(0, verdict.length)]).toEqual([1, verdict]);
  });

  test("hands over any form of an input in the statement's layout", async () => {
    const forms = [gzipSync(CLEAN), FORMS['UTF-16 from PowerShell'], FORMS['quoted cells'], FORMS.CRLF];
    using folder = folderWith(Object.fromEntries(forms.map((bytes, at) => [`t/${at}.in`, bytes])));
    await inProcess([...TEST, 't', '--exclude', '3.in', '--', 'tee', '-a', 'seen'], folder);
    expect(folder.read('seen')).toBe(CLEAN.repeat(3));
  });

  test('a usage error exits 2', async () => {
    expect(await inProcess(['test', 'true'])).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('--help'),
    });
  });

  test.runIf(process.platform === 'linux')('shows the peak of a program that passes --memory-limit', async () => {
    const program = node(`console.log(3); kept = ${filling(100)}; ${HANG}`);
    const { code, stdout } = await onQ0([...TEST, 'a.in', '--memory-limit', '90', '--', ...program]);
    expect(code).toBe(1);
    expect(stdout).toMatch(/^memory limit +[\d.]+ s +(\d+) MB {2}a.in: reached \1 MB, and the limit is 90 MB\n/);
  });

  test('a command that cannot be run is one error', async () => {
    const stderr = 'highway2: cannot run "no-such-program": no such command\n';
    expect(await inProcess(['test', '--', 'no-such-program'])).toEqual({ code: 1, stdout: '', stderr });
  });

  test('a passing run prints its lines and no more', async () => {
    const { stdout, ...rest } = await highway2([...TEST, '-', '--', 'sh', '-c', 'echo dbg >&2; echo 3'], { input: Q0 });
    expect(rest).toEqual({ code: 0, stderr: '' });
    expect(timeless(stdout)).toBe('accepted  -: k = 3\nq = 0: 1 of 1 accepted\nq = 1: 0 of 0 accepted\n');
  });

  test.each([
    ['true', 'expected "--"'],
    ['--', 'expected "--"'],
    ['--time-limit 0 -- true', '--time-limit must be'],
    ['--stress 1m -- true', '--stress must be'],
    ['--stress 1 a.in -- true', 'takes no PATH'],
    ['--memory-limit 1G -- true', '--memory-limit must be'],
    ['--overwrite -- true', '--overwrite needs --save'],
    ['--stress 1 --save s3://b/a -- true', 'a path on this machine'],
    ['--stress 1 --dry-run -- true', 'takes no --dry-run'],
  ])('"test %s" is a usage error', async (line, hint) => {
    const error = { name: 'UsageError', message: expect.stringContaining(hint) };
    await expect(runTest(line.split(' '))).rejects.toMatchObject(error);
  });
});

describe('from a failure to its cause', () => {
  /** Pastes the command that a run has printed into a shell. */
  const rerun = (folder, stdout) => {
    const line = /^To run this case alone:\n(.*)/m.exec(stdout)[1];
    const script = `highway2() { "$0" "${CLI}" "$@"; }; ${line}`;
    return run('bash', ['-c', script, process.execPath], { cwd: folder.cwd });
  };
  const caseLines = (stdout) => timeless(stdout).split('\n\n')[0].split('\n');

  test('--fail-fast stops at a case of the suite, --save keeps it, and the command shown runs it alone', async () => {
    using folder = folderWith({ 'failed.in': 'mine' });
    const flags = ['--include', '5[89]-*', '--include', '41*', '--include', '6*', '--exclude', '41*'];
    const program = ['sh', '-c', `echo "it's $#" >&2\necho 4`, 'sh', '', '*', 'a b'];
    const first = await inProcess([...TEST, ...flags, '--fail-fast', '--save', 'failed.in', '--', ...program], folder);
    const { name, generate } = listSuite()[57];
    expect([first.code, ...caseLines(first.stdout)]).toEqual([1, `wrong  ${name}: k is 4, but the fewest gates are 3`]);
    expect(first.stdout).toContain("Its standard error:\nit's 3\n");
    expect(first.stdout.length).toBeLessThan(1000);
    expect(first.stderr).toContain('with 11 cases not run');
    expect(['failed.in', 'failed.in.stale'].map(folder.read)).toEqual([text(generate()), 'mine']);
    expect(timeless((await rerun(folder, first.stdout)).stdout)).toBe(timeless(first.stdout));
  });

  test.each([
    ['a folder', 't', 't/[b] (1).in'],
    ['an archive', './t.tar', './t.tar/t/[b] (1).in'],
  ])('the command shown picks the case from %s', async (_, path, name) => {
    using folder = folderWith({ 't/[b] (1).in': Q0, 't/b 1.in': Q0 });
    await run('tar', ['cf', 't.tar', 't/[b] (1).in', 't/b 1.in'], { cwd: folder.cwd });
    const { stdout } = await inProcess([...TEST, path, '--', 'false'], folder);
    expect(caseLines(stdout)).toHaveLength(2);
    expect(caseLines((await rerun(folder, stdout)).stdout)).toEqual([`crashed  ${name}: exit code 1`]);
  });

  test('shows the last 100 lines of standard error, as text', async () => {
    const program = sh('printf "\\t%s\\033\\r\\n" $(seq 150) >&2');
    const { stdout } = await onQ0([...TEST, 'a.in', '--', ...program]);
    expect(stdout).toContain('The end of its standard error:\n    51\\u{1b}\n    52');
    expect(stdout).toContain('    150\\u{1b}\n\nmalformed');
  });

  test('an interrupt still shows and saves the first failure', async () => {
    using folder = folderWith({ 't/1.in': Q0, 't/2.in': Q1 });
    const program = ['sh', '-c', 'if [ -e first ]; then : > second; sleep 120; else : > first; fi'];
    const { child, done } = start(process.execPath, [CLI, ...TEST, 't', '--save', 'a.in', '--', ...program], {
      cwd: folder.cwd,
    });
    await until(() => existsSync(folder.path('second')));
    child.kill('SIGINT');
    expect(await done).toMatchObject({ code: 130, stdout: expect.stringContaining('The first failure is t/1.in') });
    expect(folder.read('a.in')).toBe(text(Q0));
  });

  test('--dry-run lists the chosen cases, and globs that leave none are an error', async () => {
    const { stdout } = await inProcess(['test', '--dry-run', '--include', '*example*.in', '--exclude', '*q1']);
    expect(stdout).toBe('42-example-2-q0\nWould run 1 of 76 cases\n');
    const stderr = expect.stringContaining('no case of the suite');
    expect(await inProcess(['test', '--include', 'typo', '--', 'true'])).toEqual({ code: 1, stdout: '', stderr });
  });
});

describe("a sanitizer's report on an accepted case", () => {
  const REPORT = 'sol.cpp:85:14: runtime error: signed integer overflow';
  const reporting = (then) => ['--', 'sh', '-c', `printf 'dbg\\n${REPORT}\\n  #0 in main\\n' >&2; ${then}`];

  test('shows its first line and keeps the verdict, and the command shown gives the rest', async () => {
    using folder = folderWith({ 't/1.in': Q0, 't/2.in': Q0 });
    const { code, stdout } = await inProcess([...TEST, 't', ...reporting('echo 3')], folder);
    const lines = timeless(stdout).split('\n');
    expect([code, ...lines.slice(0, 6)]).toEqual([
      0,
      ...['accepted  t/1.in: k = 3', `  ${REPORT}`, 'accepted  t/2.in: k = 3', `  ${REPORT}`, ''],
      'A sanitizer reported on t/1.in. To see the rest, run this case alone:',
    ]);
    const pasted = lines[6].replace('highway2', '"$0" "$1"');
    const alone = await run('sh', ['-c', pasted, process.execPath, CLI], { cwd: folder.cwd });
    expect(alone).toMatchObject({ code: 0, stdout: expect.stringContaining(`on:\n${REPORT}\n  #0 in main\n`) });
    expect(alone.stdout).not.toContain('dbg');
  });

  test('is in the JSON', async () => {
    using folder = folderWith({ '1.in': Q0 });
    const { stdout } = await inProcess([...TEST, '1.in', '--json', ...reporting('echo 3')], folder);
    expect(JSON.parse(stdout).cases).toMatchObject([{ verdict: 'accepted', stderr: `${REPORT}\n  #0 in main\n` }]);
  });

  test('is shown by --stress', async () => {
    const solving = [...reporting('exec "$0" "$@"'), ...SOLVER];
    const { code, stdout, stderr } = await inProcess([...TEST, '--stress', '0.01', ...solving]);
    expect([code, stderr]).toEqual([0, expect.stringContaining(`on an accepted grid: ${REPORT}\n`)]);
    expect(stdout).toMatch(/^The input:.*#0 in main.*Accepted on/s);
  });
});

describe("a sanitizer's report on a failed case", () => {
  const REPORT = 'sol.cpp:85:14: runtime error: signed integer overflow';
  const COLOURED = '\x1b[1msol.cpp:85:14:\x1b[1m\x1b[31m runtime error: \x1b[1m\x1b[0m\x1b[1msigned integer overflow';

  test.each([REPORT, COLOURED])('is shown after any amount of debug output: %j', async (report) => {
    using folder = folderWith({ '1.in': Q0 });
    const program = ['--', 'sh', '-c', 'echo "$0" >&2; seq 9000 >&2; echo 4', report];
    const { stdout } = await inProcess([...TEST, '1.in', ...program], folder);
    expect(stdout.split('\n')[1]).toBe(`  ${REPORT}`);
    expect(stdout).toMatch(new RegExp(`report on:\n${REPORT}\n1\n.*\n9000\n\nwrong: `, 's'));
    const [{ stderr }] = JSON.parse((await inProcess([...TEST, '1.in', '--json', ...program], folder)).stdout).cases;
    expect([stderr.split('\n')[0], stderr.slice(-6)]).toEqual([REPORT, '\n9000\n']);
  });

  test('gives a crash its reason', async () => {
    using folder = folderWith({ '1.in': Q0 });
    const error =
      '==7==ERROR: AddressSanitizer: requested allocation size 0x4000000000000 exceeds maximum supported size';
    const report = `${error}\n    #0 in malloc\n\n==7==HINT: if you don't care about these errors you may set ...`;
    const { stdout } = await inProcess(
      [...TEST, '1.in', '--json', '--', 'sh', '-c', 'echo "$0" >&2; exit 1', report],
      folder,
    );
    expect(JSON.parse(stdout).cases[0].message).toBe(`exit code 1: ${error}`);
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

  test.each([
    ['--include', '*-q0'],
    ['--exclude', '*-q1'],
  ])('%s %s passes over the grids with q = 1', async (...glob) => {
    const program = ['--', ...sh('read n m q; echo $q >> seen; echo $(($(wc -l < seen) < 2 ? 2 : 0))')];
    using folder = folderWith();
    const { stdout } = await inProcess([...STRESS, '--json', ...glob, ...program], folder);
    expect([JSON.parse(stdout).accepted, folder.read('seen')]).toEqual([1, expect.stringMatching(/^(0\n)+$/)]);
  });

  test('tries both values of q if no glob chooses', async () => {
    const { stdout } = await inProcess([...STRESS, '--json', '--', 'echo', '2']);
    expect(stdout).toMatch(/^{"accepted":1,"failure":{"q":1/);
  });

  test.each([0, 1])('keeps q = %d while it shrinks, if a glob chose the grids', async (q) => {
    const { stdout } = await inProcess([...STRESS, '--json', '--include', `*-q${q}`, '--', 'echo', '7']);
    expect(JSON.parse(stdout).failure).toMatchObject({ q, input: `2 2 ${q}\n0 0\n0 0\n` });
  });

  test('says so if the globs leave too few grids to fill the time', async () => {
    const { code, stdout, stderr } = await inProcess([
      ...TEST,
      '--stress',
      '600',
      '--include',
      '[12]-*',
      '--',
      ...SOLVER,
    ]);
    expect([code, stdout]).toEqual([0, 'Accepted on 2 small grids\n']);
    expect(stderr).toContain('Stopped early, as the globs leave no more grids.');
  });

  test('fails if the globs leave no grid', async () => {
    const result = await inProcess([...STRESS, '--include', '*-q2', '--', 'true']);
    expect(result).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('the globs leave no grid') });
  });

  test('finds nothing wrong with a right program, and saves nothing', async () => {
    using folder = folderWith();
    const { code, stdout, stderr } = await inProcess(
      [...TEST, '--stress', '0.01', '--save', 'a.in', '--', ...SOLVER],
      folder,
    );
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^Accepted on [1-9]\d* small grids?\n$/)]);
    expect(stderr).toMatch(/no overflow.*The suite does/);
    expect(folder.list('.')).toEqual([]);
  });

  test('shows the grid, the output as text and the reason, and saves the grid with a backup', async () => {
    using folder = folderWith({ 'a.in': 'mine' });
    const { code, stdout } = await folder.highway2([...STRESS, '--save', 'a.in', '--', 'echo', '7\n\x1b[2J']);
    const grid = '2 2 0\n0 0\n0 0\n';
    const shown = `The input, of 2 hours and 2 gates:\n${grid}\nThe program's output:\n7\n\\u{1b}[2J\n\nwrong: k is 7`;
    expect([code, stdout.slice(0, shown.length)]).toEqual([1, shown]);
    expect(stdout).toContain('highway2 test a.in --time-limit 100 -- echo');
    expect(['a.in', 'a.in.stale'].map(folder.read)).toEqual([grid, 'mine']);
  });

  test('prints JSON, and does not drift to another verdict', async () => {
    const program = sh('read header; grep -q "[1-9]" && echo 7');
    const { stdout } = await inProcess([...STRESS, '--json', '--', ...program]);
    const input = expect.stringMatching(/^2 2 0\n[-0\s]*1[0\s]*$/);
    const message = expect.stringMatching(/^k is 7/);
    expect(withoutMemory(stdout)).toEqual({
      accepted: 0,
      failure: { q: 0, verdict: 'wrong', seconds: expect.any(Number), message, input, output: '7\n', stderr: '' },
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

test('the submission is under 50,000 bytes, and is accepted on the suite', async () => {
  const { stdout: source } = await highway2(['submission']);
  expect(Buffer.byteLength(source)).toBeLessThan(50_000);
  using folder = folderWith();
  await folder.highway2(['submission', '--out', 'solution.js']);
  expect(folder.read('solution.js')).toBe(source);
  const names = listSuite().flatMap(({ name }, at) => (process.env.SWEEP === 'all' || at % 13 === 1 ? name : []));
  const chosen = names.flatMap((name) => ['--include', name]);
  const { code, stdout } = await inProcess(
    [...TEST, '--json', ...chosen, '--', process.execPath, 'solution.js'],
    folder,
  );
  const verdicts = JSON.parse(stdout).cases.map(({ name, verdict }) => [name, verdict]);
  expect(verdicts).toEqual(names.map((name) => [name, 'accepted']));
  expect(code).toBe(0);
});
