import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { judgeFor } from '../../src/trial/verdict.ts';
import { zipOf } from '../support/archives.ts';
import { CLI, folderWith, run } from '../support/command.ts';
import { inProcess } from '../support/in-process.ts';
import { layOut, Q0, Q1, RIGHT, TABLE, WRONG } from './layouts.ts';
import { inBrief, runCheck } from './run-check.ts';

const check = (folder, ...args) => inProcess(['check', ...args], folder);

test('a line for each input, and a total for each half', async () => {
  using folder = folderWith({
    ...{ 't/1.in': Q1, 't/2.in': Q0, 't/3.in': Q0, 't/4.in': Q1, 't/5.in': Q0, 't/6.in': '2 2 0\n1\n' },
    ...{ 'o/1.out': TABLE, 'o/2.out': '4\n', 'o/3.out': 'three', 'o/4.out.stale': TABLE },
    ...{ 'o/5.out': '3\n' },
  });
  const { code, stdout, stderr } = await check(folder, 't', 'o');
  expect(stdout.split('\n')).toEqual([
    "The set --pair '*.in=*.out'",
    expect.stringMatching(/^accepted {4}t\/1.in \(o\/1.out\): k = 3/),
    expect.stringMatching(/^wrong {7}t\/2.in \(o\/2.out\): k is 4/),
    expect.stringMatching(/^malformed {3}t\/3.in \(o\/3.out\): .*"three"/),
    'missing     t/4.in: no output is named like it',
    'accepted    t/5.in (o/5.out): k = 3',
    expect.stringMatching(/^fault {7}t\/6.in: bad input: line 2/),
    'q = 0: 1 of 3 accepted',
    'q = 1: 1 of 2 accepted',
    '1 case could not be judged, which says nothing about the program',
    '',
  ]);
  expect([code, stderr]).toEqual([1, '']);
});

test('a damaged archive of outputs is named', async () => {
  using folder = folderWith({ 't/1.in': Q0, 'o.zip': 'PK\x03\x04 and no more' });
  const stdout = expect.stringContaining('No mark: o.zip cannot be read: the archive is cut or damaged');
  expect(await check(folder, 't', 'o.zip')).toMatchObject({ code: 1, stdout });
});

test('a dry run shows the pairs', async () => {
  using folder = folderWith({ 't/1.in': Q0, 't/2.in': Q0, 'o/1.sol': '9\n', 'o/3.sol': '' });
  const { code, stdout } = await check(folder, 't', 'o', '--dry-run');
  expect([code, ...stdout.split('\n').slice(-5, -1)]).toEqual([
    0,
    'pair   t/1.in: o/1.sol',
    'fail   t/2.in: no output is named like it',
    'stray  o/3.sol: may be an output',
    "No mark: 3.sol may be an output; to judge one set, check this path alone with --pair '*.in=*.sol'",
  ]);
});

test('the verdict on one case is plain data', () => {
  const verdict = judgeFor(gzipSync(Q0))(Buffer.from('3\n'));
  expect(structuredClone(verdict)).toStrictEqual({ verdict: 'accepted', message: 'k = 3', q: 0 });
});

test('a folder of tests needs one of outputs, and an archive printed as an output is only malformed', async () => {
  using folder = folderWith({ 't/1.in': Q0, 'empty/README': '', 'o.zip': await zipOf({ '1.out': '3\n' }) });
  expect(await check(folder, 't', 'none')).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/ none: no such file/),
  });
  expect(await check(folder, 't', 't/1.in')).toMatchObject({ code: 3, stderr: expect.stringMatching(/a single file/) });
  expect(await check(folder, 'empty', 't')).toMatchObject({ code: 1, stderr: expect.stringMatching(/no input file/) });
  expect((await check(folder, 't', 'o.zip')).code).toBe(0);
  expect((await check(folder, 't/1.in', 'o.zip')).code).toBe(2);
});

test("the jury's files are no outputs, however they are reached", async () => {
  using folder = folderWith({ 't/1.in': Q0, 't/1.out': '3\n', 't/2.in': Q0, 't/2.out': '3\n', 'o/2.out': '3\n' });
  symlinkSync('../t/1.out', folder.path('o/1.out'));
  expect((await check(folder, 't', '.', '--dry-run')).stdout).toContain("stray  o/1.out: the jury's");
  const { code, stdout } = await check(folder, 't', '.', '--json');
  expect(code).toBe(1);
  expect(JSON.parse(stdout).cases).toEqual([
    { name: 't/1.in', q: 0, verdict: 'missing', message: expect.any(String), outputs: '.' },
    { name: 't/2.in', outputFile: 'o/2.out', q: 0, verdict: 'accepted', message: 'k = 3', outputs: '.' },
  ]);
});

describe('the --pair of a message', () => {
  const flagsIn = (lines) =>
    /^No mark: .* alone with (.*)/m
      .exec(lines.join('\n'))[1]
      .split(' or ')
      .find((flags) => !flags.includes('.ans'));

  test('works when it is pasted after the command', async () => {
    using folder = layOut({ 't/1.in': Q0, 't/1.ans': RIGHT, 't/mine/1.out': WRONG });
    const shell = (line) => run('sh', ['-c', line, process.execPath, CLI], { cwd: folder.cwd });
    const { stdout } = await shell('"$0" "$1" check t t');
    expect(await shell(`"$0" "$1" check t t ${flagsIn([stdout])}`)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('wrong       t/1.in (t/mine/1.out)'),
    });
  });

  test.each(["it's $HOME", 'n=5', 'a*b', '[y]', '(a+)', 'a\nb', 'a\\b', 'żółw'].map((top) => `${top}/1.out`))(
    'comes through a shell for %j',
    async (name) => {
      using folder = layOut({ 't/-x/1.in': Q0, 't/-x/1.ans': RIGHT, [`t/-x/${name}`]: WRONG });
      const flags = flagsIn((await runCheck(folder, ['t', 't'])).stdout);
      const args = `${execFileSync('bash', ['-c', `printf '%s\\0' ${flags}`])}`.split('\0').slice(0, -1);
      expect(inBrief(await runCheck(folder, ['t', 't', '--json', ...args]))).toBe(
        `exit 1; wrong t/-x/1.in (t/-x/${name})`,
      );
    },
  );
});
