/** Runs that end in some other way than their command's return, and machines that are short of something. */
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../infra/local/script.ts';
import { PACKERS } from '../support/archives.ts';
import { CLI, folderWith, run, start, until } from '../support/command.ts';
import { inProcess } from '../support/in-process.ts';
import { GZIPPED_IN, IN, OUT } from '../support/test-sets.ts';

/** Runs a script of Node with `source` loaded before it. */
function runAfter(source, folder, args, options = {}) {
  folder.write('before.cjs', source);
  const env = { ...process.env, INIT_CWD: folder.cwd };
  return run(process.execPath, ['--require', './before.cjs', ...args], { cwd: folder.cwd, env, ...options });
}

const withLimit = (limit, folder, args) =>
  run('sh', ['-c', `ulimit ${limit} && exec "$@"`, 'sh', process.execPath, CLI, ...args], { cwd: folder.cwd });

const CALLS = [
  [[CLI, 'solve', 't.tgz', '--out', 'out'], 1],
  [[CLI, 'validate', 't.tgz'], 1],
  [[CLI, 'test', 't.tgz', '--', 'true'], 1],
  [[CLI, 'check', 't.tgz', 't.tgz'], 3],
  [[join(ROOT, 'infra/local/start.ts'), 't.tgz'], 1],
];

describe.each([
  ['stalls', '', 'the work stalled with nothing left to wait for, and is not done'],
  ['throws where nobody catches it', "setTimeout(() => { throw new Error('broken'); });", 'broken'],
])('a stream that %s', (_, more, message) => {
  const source = `Object.defineProperty(require('zlib'), 'createGunzip', {
    value: () => new (require('stream').Transform)({ transform() { ${more} } }),
  });
  require('module').syncBuiltinESMExports();`;

  test.each(process.env.SWEEP === 'all' ? CALLS : CALLS.filter((_, at) => at % 2 === Number(more !== '')))(
    'gives one line and the code for an error: %j',
    async (args, code) => {
      using folder = folderWith({ 't.tgz': await PACKERS['tar.gz']({ '1.in': IN }) });
      expect(await runAfter(source, folder, args)).toEqual({ code, stdout: '', stderr: `highway2: ${message}\n` });
    },
  );
});

test.each([
  ['validate --protocol kattis', 3],
  ['validate --protocol sinol', 3],
  ['validate --protocol testlib', 1],
  ['check --protocol kattis 1.in 1.out .', 3],
  ['check --protocol sinol 1.in -', 3],
  ['check --protocol cms 1.in 1.out -', 3],
  ['check 1.in -', 3],
])('%s gives no verdict if standard input fails', async (line, code) => {
  using folder = folderWith({ '1.in': IN, '1.out': OUT });
  const source = `const fs = require('fs'), { readSync } = fs;
    fs.readSync = (file, ...rest) => { if (file) return readSync(file, ...rest); throw Object.assign(new Error(), { code: 'EIO' }); };`;
  const result = await runAfter(source, folder, [CLI, ...line.split(' ')]);
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringContaining('an I/O error') });
});

test.each([[''], ['*'.repeat(70_000)]])('a bad glob is a mistake in the call: %#', async (glob) => {
  using folder = folderWith({ 't/1.in': IN, 'ok/1.out': OUT });
  expect((await inProcess(['check', 't', 'ok', '--include', glob], folder)).code).toBe(3);
  expect((await inProcess(['validate', 't', '--exclude', glob], folder)).code).toBe(2);
});

test('solve fails a file that the machine cannot read, keeps its answer, and solves the others', async () => {
  using folder = folderWith({ 't/1.in': GZIPPED_IN, 't/2.in': IN, 'out/1.out': 'mine' });
  const source = `Object.defineProperty(require('zlib'), 'gunzipSync', { value: () => new ArrayBuffer(2 ** 50) })`;
  expect(await runAfter(source, folder, [CLI, 'solve', 't', '--out', 'out'])).toEqual({
    code: 1,
    stdout: 'Solved 1 of 2 files into out\n',
    stderr: 't/1.in: out of memory\n',
  });
  expect(folder.list('out').map((name) => folder.read(`out/${name}`))).toEqual(['mine', OUT]);
});

test('a worker that fails with no task ends the command with one line', async () => {
  using folder = folderWith(Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`t/${at}.in`, IN])));
  const source = `if (!require('worker_threads').isMainThread) throw new Error('no room');
    let now = 0; performance.now = () => (now += 1000); require('os').availableParallelism = () => 2;`;
  const result = await runAfter(source, folder, [CLI, 'solve', 't', '--out', 'out']);
  expect(result).toEqual({ code: 1, stdout: '', stderr: 'highway2: a worker thread failed: no room\n' });
});

test('50 zips are judged with 48 descriptors', async () => {
  const zip = await PACKERS.zip({ '1.out': OUT });
  const names = Array.from({ length: 50 }, (_, at) => `${at}.zip`);
  using folder = folderWith({ 't/1.in': IN, ...Object.fromEntries(names.map((name) => [name, zip])) });
  const { code, stdout } = await withLimit('-n 48', folder, ['check', 't', ...names]);
  expect([code, stdout.match(/1 of 1/g).length]).toEqual([0, 50]);
});

test('a class gets no marks if there is no place to unpack its archives', async () => {
  const archive = await PACKERS['tar.gz']({ '1.out': OUT.padEnd(20e6) });
  using folder = folderWith({ 't/1.in': IN, 'a.tgz': archive, 'b.tgz': archive });
  const env = { ...process.env, TMPDIR: 'none' };
  expect(await folder.highway2(['check', 't', 'a.tgz', 'b.tgz'], { env })).toEqual({
    code: 3,
    stdout: '',
    stderr: 'highway2: b.tgz: cannot unpack the archive in none: no such file or folder\n',
  });
});

test('a picture that does not fit leaves its file empty', async () => {
  using folder = folderWith({ '1.in': IN, 'k.svg': '' });
  const { code } = await withLimit('-f 1', folder, ['explain', '1.in', '--svg', 'k.svg']);
  expect([code, folder.read('k.svg')]).toEqual([1, '']);
});

test.concurrent.each([
  ['ends in time', `printf '${OUT}'`, 'accepted'],
  ['never ends', 'sleep 100', 'time limit'],
])('a suspended test judges a program that %s by another run', async (_, then, verdict) => {
  using folder = folderWith({ '1.in': IN });
  // The first run lasts until `test` is asleep.
  const program = ['sh', '-c', `touch started; until [ -e asleep ]; do sleep 0.01; done; ${then}`];
  const args = [CLI, 'test', '1.in', '--json', '--time-limit', '1', '--', ...program];
  const { child, done } = start(process.execPath, args, { cwd: folder.cwd });
  await until(() => existsSync(folder.path('started')));
  // The program can be quicker than the start of its own clock.
  await new Promise((resolve) => setTimeout(resolve, 200));
  child.kill('SIGSTOP');
  writeFileSync(folder.path('asleep'), '');
  await new Promise((resolve) => setTimeout(resolve, 1100));
  child.kill('SIGCONT');
  const { stdout, stderr } = await done;
  expect([JSON.parse(stdout).cases[0].verdict, stderr]).toEqual([verdict, expect.stringContaining('Running it again')]);
});
