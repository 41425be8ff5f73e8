import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { prepareProgram, runProgram } from '../../src/trial/run-program.ts';
import { folderWith, until } from '../support/command.ts';
import { text } from '../support/grids.ts';
import { filling, HANG, node, sh } from './programs.ts';

const INPUT = Buffer.from('2 2 0\n1 2\n3 4\n');
const run = async (command, { input = INPUT, seconds = 100, megabytes = 1024 } = {}) =>
  runProgram(await prepareProgram(command, { seconds, megabytes }), input);

test('the input is a plain file that the program cannot change', async () => {
  const { output } = await run(
    node(`
      const stats = fs.fstatSync(0);
      try { fs.writeSync(0, 'x'); } catch { console.log(stats.isFile(), stats.size); }
      process.stdout.write(fs.readFileSync('/dev/stdin'));`),
  );
  expect(text(output)).toBe(`true ${INPUT.length}\n${INPUT}`);
});

test('the outputs can be opened by name, and nothing is lost at a sudden exit', async () => {
  const source = `fs.writeFileSync('/dev/stderr', 'a note'); fs.writeFileSync('/dev/stdout', Buffer.alloc(3e6)); process.exit()`;
  const { output, failure } = await run(node(source));
  expect([output.length, failure]).toEqual([3e6, undefined]);
});

test('a system with neither mkfifo nor GNU time still runs it', async () => {
  vi.stubEnv('PATH', '/nowhere');
  const { output, failure } = await run(sh('echo 2; echo why >&2; exit 1')).finally(vi.unstubAllEnvs);
  expect([text(output), failure.message]).toEqual(['2\n', 'exit code 1: why']);
});

test('no shell parses the arguments', async () => {
  expect(text((await run(['echo', '$HOME', '*', '; exit 1', '', '`id`'])).output)).toBe('$HOME * ; exit 1  `id`\n');
});

test('a program need not read its input', async () => {
  expect((await run(['true'], { input: Buffer.alloc(5e6) })).failure).toBeUndefined();
});

test.each([
  ['hangs', 'sleep 120'],
  ['closes its streams and ignores SIGTERM', 'trap "" TERM; exec sleep 120 >&- 2>&-'],
  ['floods standard error', 'head -c 10000000000 /dev/zero >&2; sleep 120'],
])('a program that %s meets the time limit', async (_, source) => {
  const { failure } = await run(sh(source), { seconds: 0.1 });
  expect(failure).toEqual({ verdict: 'time limit', message: 'stopped after 0.1 s' });
});

test('much talk on standard error is no failure', async () => {
  const { output, failure, stderr } = await run(sh('head -c 70000000 /dev/zero >&2; echo 2'));
  expect([text(output), failure, stderr]).toEqual(['2\n', undefined, `...${'\0'.repeat(16_384)}`]);
});

test.each([
  ['exit 3', 'exit code 3'],
  ['exit 137', 'exit code 137'],
  [
    '(echo StackOverflowError; yes "\tat Main.f(Main.java:1)" | head -n 1024) >&2; exit 1',
    'exit code 1: StackOverflowError',
  ],
  ['kill -KILL $$', 'killed by SIGKILL'],
  ['exec "$0" -e "throw new RangeError(2)"', 'exit code 1: RangeError: 2'],
  ['(seq 100000; printf "\\033[2Jlast") >&2; exit 1', 'exit code 1: \\u{1b}[2Jlast'],
])('%s is a crash, with its cause', async (source, message) => {
  expect((await run([...sh(source), process.execPath])).failure).toEqual({ verdict: 'crashed', message });
});

describe.runIf(process.platform === 'linux')('memory', () => {
  const LIMIT = { megabytes: 100 };

  test('is what a program fills, and not what it reserves', async () => {
    const source = `kept = [new ArrayBuffer(2e9), ${filling(80)}]; setTimeout(() => {}, 100)`;
    const { megabytes, failure } = await run(node(source), { megabytes: 200 });
    expect([failure, megabytes > 80]).toEqual([undefined, true]);
  });

  const hog = `kept = ${filling(110)}; ${HANG}`;
  const half = `kept = ${filling(45)}; ${HANG}`;
  test.each([
    ['itself', node(hog)],
    ['in a child', ['sh', '-c', '"$@"; echo 3', 'sh', ...node(hog)]],
    ['in two children together', ['sh', '-c', '"$@" & "$@"', 'sh', ...node(half)]],
  ])('stops a program that passes the limit %s', async (_, command) => {
    const { megabytes, seconds, failure } = await run(command, LIMIT);
    expect(failure).toEqual({ verdict: 'memory limit', message: `reached ${megabytes} MB, and the limit is 100 MB` });
    expect([megabytes > 100, seconds < 100]).toEqual([true, true]);
  });

  test.runIf(spawnSync('time', ['-f', '%M', 'true']).status === 0)(
    'is known with no sample, from GNU time',
    async () => {
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
      const { failure } = await run(node(filling(110)), LIMIT).finally(vi.useRealTimers);
      expect(failure?.verdict).toBe('memory limit');
    },
  );

  test('may all go to the stack', async () => {
    const recurse = [process.execPath, '--stack-size=90000', '-p', '(f = (n) => n && f(n - 1) + 1)(200_000)'];
    expect(text((await run(recurse, LIMIT)).output)).toBe('200000\n');
    expect(text((await run(['sh', '-c', 'ulimit -s'], LIMIT)).output)).toBe(`${100 * 1024}\n`);
  });
});

test.each([
  ['no-such-program', 'no such command'],
  ['node a.js', 'no such command; do not put quotes around the whole command'],
  ['my-entry', 'no such command; try ./my-entry'],
  ['./locked', 'permission denied; allow it with "chmod +x ./locked"'],
  ['./orphan', 'its interpreter /no/such/interpreter is missing'],
  ...['crlf', 'crlf-env', 'crlf-option'].map((name) => [`./${name}`, `${name} has Windows line ends (CRLF)`]),
  ['.', 'it is a folder'],
  ['a.cpp', 'it is source code; compile it with "g++ -O2 -o sol a.cpp", and test "-- ./sol"'],
  ['./a.cpp', 'it is source code; compile it'],
  ['my code/a.cpp', `it is source code; compile it with "g++ -O2 -o sol 'my code/a.cpp'"`],
  ['my code/a.py', `it is source code; name its interpreter, as in "-- python3 'my code/a.py'"`],
  ['my entry', "no such command; try './my entry'"],
  ['./un locked', `permission denied; allow it with "chmod +x './un locked'"`],
  ['a.py', 'it is source code; name its interpreter, as in "-- python3 a.py"'],
  ['./notes', 'it is not a program'],
  ['./utf-16', 'it is not a program'],
  ['./bare', 'it is not a program'],
  ['./indirect', 'it is not a program'],
  ['./circular', 'it is not a program'],
])('the command "%s" is refused, and no shell reads it', async (command, why) => {
  const harm = '\n// ./a > my.out\n';
  const files = {
    'my-entry': '#!/bin/sh\n',
    orphan: '#!/no/such/interpreter\n',
    crlf: '#!/bin/sh\r\n',
    'crlf-env': '#!/usr/bin/env sh\r\n',
    'crlf-option': '#!/bin/sh -e\r\n',
    'a.cpp': harm,
    'a.py': harm,
    'my code/a.cpp': harm,
    'my code/a.py': harm,
    'my entry': '#!/bin/sh\n',
    notes: `MZ${harm}`,
    'utf-16': Buffer.from(harm, 'utf16le'),
    bare: `#!${harm}`,
    indirect: `#!./notes${harm}`,
    circular: `#!./circular${harm}`,
  };
  using folder = folderWith({ ...files, locked: '#!/bin/sh\n', 'un locked': '#!/bin/sh\n', 'my.out': 'mine' });
  for (const name of Object.keys(files)) chmodSync(folder.path(name), 0o755);
  const home = process.cwd();
  process.chdir(folder.cwd);
  await expect(run([command]).finally(() => process.chdir(home))).rejects.toThrow(`cannot run "${command}": ${why}`);
  expect(folder.read('my.out')).toBe('mine');
});

test('a script with CRLF still runs if its first line allows that', async () => {
  using folder = folderWith({ sol: `#!/usr/bin/env -S ${process.execPath}\r\nconsole.log(2);\r\n` });
  chmodSync(folder.path('sol'), 0o755);
  expect(text((await run([folder.path('sol')])).output)).toBe('2\n');
});

describe('one run after another', () => {
  const LIMITS = { seconds: 100, megabytes: 1024 };
  const waitingFor = (mark) => `${spawnSync('pgrep', ['-f', mark]).stdout}`.split('\n').filter(Boolean);

  test('each has its own input and real pipes, and leaves no file or descriptor behind', async () => {
    using folder = folderWith();
    vi.stubEnv('TMPDIR', folder.cwd);
    onTestFinished(() => vi.unstubAllEnvs());
    const open = readdirSync('/dev/fd').length;
    const program = await prepareProgram(['sh', '-c', 'test -p /dev/stdout && test -p /dev/stderr && cat'], LIMITS);
    for (let at = 0; at < 45; at++)
      expect(text((await runProgram(program, Buffer.from(`${at}`))).output)).toBe(`${at}`);
    expect(readdirSync(folder.cwd)).toEqual([]);
    // The pipes in stock hold some.
    expect(readdirSync('/dev/fd').length - open).toBeLessThan(40);
  });

  test.runIf(process.platform === 'linux')('the program gets its three streams, and no other descriptor', async () => {
    const { output } = await run(['sh', '-c', 'ls /proc/$$/fd; true']);
    // Whatever runs the tests may pass down high ones of its own.
    expect(text(output).match(/^\d$/gm)).toEqual(['0', '1', '2']);
  });

  test('the program starts once for each input, and nothing waits on after the command', async () => {
    using folder = folderWith({ 't/1.in': INPUT, 't/2.in': INPUT });
    const { code } = await folder.highway2(['test', 't', '--', 'sh', '-c', 'echo run >> runs; echo 2', folder.cwd]);
    await until(() => waitingFor(folder.cwd).length === 0);
    expect([code, folder.read('runs')]).toEqual([0, 'run\nrun\n']);
  });
});
