/** A run that left tests out fails, and one that left out only what hides none passes. */
import fs, { symlinkSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { PACKERS, tarOf, zipOf } from '../support/archives.ts';
import { CLI, folderWith, run } from '../support/command.ts';
import { inProcess } from '../support/in-process.ts';
import { below, GZIPPED_IN, IN, OUT } from '../support/test-sets.ts';

const SAMPLE = { 't/sample/1.in': IN, 'ann/1.out': OUT };
const NEW = '2 2 0\n1 2\n3 4\n';
const SECRET = await zipOf({ '2.in': NEW });
const SEVEN = Buffer.from('377abcaf271c0004', 'hex');
const FAILS = 'highway2: this run fails, as it may have left tests out; see above\n';
const ONLY_THE_COUNT = expect.stringMatching(/^Left out \d files?( and 1 folder)?; --dry-run says which, and why\.\n$/);
const tgzOf = PACKERS['tar.gz'];

/** The program of `test` knows only the sample's answer. */
function call({ cwd }, line, ...more) {
  const program = line.startsWith('test ') ? ['--', 'printf', OUT] : [];
  return inProcess([...line.split(' '), ...more, ...program], { cwd });
}

describe.each([
  ['solve # --out out', 'Solved 1 of 1 file'],
  ['validate #', '1.in: valid'],
  ['check # ann', '1 of 1'],
  ['test #', '1 of 1 accepted'],
])('%s does what it can, and fails', (command, done) => {
  const expectPartial = async (folder, paths, words) => {
    const line = command.replace('#', paths);
    const stderr = expect.stringContaining(words);
    const result = await call(folder, line);
    expect(result).toEqual({ code: 1, stdout: expect.stringContaining(done), stderr });
    expect(result.stderr.endsWith(FAILS)).toBe(true);
    expect(await call(folder, line, '--dry-run')).toMatchObject({ code: 1, stderr });
  };

  test('on an archive that hides an input, until that is excluded', async () => {
    using folder = folderWith({ ...SAMPLE, 't/secret.zip': SECRET });
    const advice = 'Unpack it, or add --exclude t/secret.zip\n';
    await expectPartial(folder, 't', `Left out t/secret.zip, which holds the input t/secret.zip/2.in. ${advice}`);
    expect((await call(folder, command.replace('#', 't --exclude t/secret.zip'))).code).toBe(0);
  });

  test('on an --include that matches no input', async () => {
    using folder = folderWith(SAMPLE);
    await expectPartial(folder, 't --include 1.in --include 2.im', 'No input matches --include 2.im.');
  });

  if (!command.startsWith('check')) {
    test('on a path that holds no input', async () => {
      using folder = folderWith(SAMPLE);
      await expectPartial(folder, 't ann', 'Found no input file in ann.');
    });
  }

  test('on a .tar.gz whose writer stopped after one file', async () => {
    using folder = folderWith({ ...SAMPLE, 't.tgz': gzipSync((await tarOf({ '1.in': IN })).subarray(0, -1024)) });
    const { code, stdout, stderr } = await call(folder, command.replace('#', 't.tgz'));
    expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/t\.tgz: .*cut.*no end.*may be whole.*unpack/)]);
    expect(stdout).toContain(done.replace('of 1 file', 'of 2 files'));
    expect((await call(folder, command.replace('#', 't.tgz --dry-run'))).code).toBe(1);
  });
});

const encrypted = async (files) => {
  const zip = await zipOf(files);
  zip[zip.indexOf('PK\x01\x02') + 8] |= 1;
  return zip;
};

test.each([
  ['secret.tar', await tarOf({ 'big.xyz': NEW }), 'holds the input t/secret.tar/big.xyz'],
  ['secret.tgz', await tgzOf({ '1.in': IN, '2.in': NEW }), 'holds the input t/secret.tgz/2.in'],
  ['same-name.zip', await zipOf({ 'sample/1.in': NEW }), 'holds the input'],
  ['broken.zip', await zipOf({ '2.in': 'hello' }), 'holds the input'],
  ['secret', SECRET, 'holds the input'],
  ['outer.zip', await zipOf({ 'secret.zip': SECRET }), 'holds the input t/outer.zip/secret.zip/2.in'],
  ['outer.tgz', await tgzOf({ 'secret.tgz': await tgzOf({ '2.in': NEW }) }), 'holds the input'],
  ['deep.zip', await zipOf({ 'a.zip': await zipOf({ 'b.zip': SECRET }) }), 'over 2 archives'],
  ['secret.7z', SEVEN, 'no zip or tar'],
  ['secret.7z.001', SEVEN, 'no zip or tar'],
  ['secret.rar', 'Rar!\x1a\x07\0', 'no zip or tar'],
  ['big.xz', Buffer.from('fd377a585a00', 'hex'), 'no zip or tar'],
  ['empty.zip', '', 'no zip or tar'],
  ['lfs.zip', 'version https://git-lfs.github.com/spec/v1\n', 'no zip or tar'],
  ['cut.zip', SECRET.subarray(0, -30), 'cut or damaged'],
  ['cut.tgz', gzipSync((await tarOf({ '1.in': IN })).subarray(0, -1024)), 'cut or damaged'],
  ['locked.zip', await encrypted({ 'big.xyz': NEW }), 'encrypted'],
])('%s fails the run, in a folder or in an archive, and under an --include', async (name, data, words) => {
  using folder = folderWith({ ...SAMPLE, [`t/${name}`]: data, 'p.zip': await zipOf({ '1.in': IN, [name]: data }) });
  const { code, stderr } = await call(folder, 'validate t');
  expect([code, stderr]).toEqual([1, expect.stringMatching(`Left out t/${name}, .*${words}.* --exclude t/${name}\n`)]);
  expect(await call(folder, 'validate p.zip')).toMatchObject({ code: 1, stderr: expect.stringContaining(FAILS) });
  expect((await call(folder, 'validate t --include *.{in,xyz}')).stderr).toContain(FAILS);
  for (const line of [`t --exclude t/${name}`, `p.zip --exclude p.zip/${name}`, 'p.zip --include p.zip/1.in']) {
    expect([line, (await call(folder, `validate ${line}`)).code]).toEqual([line, 0]);
  }
});

test.each([
  ['download.zip', await zipOf({ 'p/in/1.in': IN, 'p/out/1.in': OUT, 'README.md': `Example\n${NEW}` })],
  ['changed.tgz', await tgzOf({ '1.in': IN.replaceAll('\n', '\r\n'), '1.in.gz': GZIPPED_IN })],
  ['outputs.zip', await zipOf({ '1.out': OUT, '2.txt': 'crashed', '03': '', '4.in': OUT, 'out/in5.txt': '' })],
  ['locked.zip', await encrypted({ '1.out': OUT })],
  ['src.tgz', await tgzOf({ 'node_modules/9.in': NEW, 'a.cpp': '', 'bin/python3': { target: '/usr/bin/python3' } })],
  ['highway2-0.1.0.tgz', await tgzOf({ 'package/dist/lambda.zip': await zipOf({ 'index.js': '' }) })],
  ['check.jar', await zipOf({ 'Main.class': '\0' })],
  ['.old.zip', SECRET],
])('%s hides no input, and fails nothing', async (name, data) => {
  using folder = folderWith({ ...SAMPLE, [`t/${name}`]: data, 'p.zip': await zipOf({ '1.in': IN, [name]: data }) });
  for (const line of ['validate t', 'validate p.zip']) {
    expect(await call(folder, line)).toMatchObject({ code: 0, stderr: ONLY_THE_COUNT });
  }
});

test.each([
  ['t t/secret.zip', {}],
  ['t', { 't/unpacked/2.in': NEW }],
  ['t --exclude 2.in', {}],
  ['t --include sample', {}],
  ['t --exclude unpacked', { 't/unpacked/2.in': NEW }],
  ['t more --exclude 2.in', { 'more/2.in': NEW }],
  ['t --exclude secret.zip --exclude absent', {}],
])('"validate %s" misses nothing that was asked for', async (line, files) => {
  using folder = folderWith({ ...SAMPLE, 't/secret.zip': SECRET, ...files });
  expect(await call(folder, `validate ${line}`)).toMatchObject({ code: 0, stderr: ONLY_THE_COUNT });
});

test('an archive is read no further than its first new input', async () => {
  const tar = await tarOf({ '2.in': NEW, 'padding.bin': Buffer.alloc(8e6) });
  using folder = folderWith({ ...SAMPLE, 't/secret.tar': tar });
  const read = vi.spyOn(fs, 'readSync');
  syncBuiltinESMExports();
  onTestFinished(() => {
    read.mockRestore();
    syncBuiltinESMExports();
  });
  expect((await call(folder, 'validate t')).code).toBe(1);
  const total = read.mock.results.reduce((sum, { value }) => sum + value, 0);
  expect([total > 1e6, total < 4e6]).toEqual([true, true]);
});

test('a look into an archive uses up no pipe', async () => {
  using folder = folderWith({ ...SAMPLE, 't/download.zip': await zipOf({ '1.in': IN }) });
  const script = `cat t/sample/1.in | "$0" "$1" validate t /dev/stdin`;
  expect((await run('sh', ['-c', script, process.execPath, CLI], { cwd: folder.cwd })).code).toBe(0);
});

test.each([
  ['big.xyz', 1],
  ['secret.zip', 1],
  ['1.out', 0],
])('%s, which cannot be read, gives exit %i until it is excluded', async (name, code) => {
  using folder = folderWith(SAMPLE);
  symlinkSync('gone', folder.path(`t/${name}`));
  const result = await call(folder, 'validate t');
  expect([result.code, result.stderr.includes(`--exclude t/${name}\n`)]).toEqual([code, code === 1]);
  expect((await call(folder, `validate t --exclude t/${name}`)).code).toBe(0);
});

test('a pipe in a folder fails the run only if it is named like a test', async () => {
  using folder = folderWith(SAMPLE);
  await run('mkfifo', [folder.path('t/pipe'), folder.path('t/2.in')]);
  expect((await call(folder, 'validate t')).stderr).toContain('t/2.in, which may be an input: a pipe');
  expect((await call(folder, 'validate t --exclude 2.in')).code).toBe(0);
});

test('the folder of --out fails the run only if it holds an input', async () => {
  using folder = folderWith({ ...SAMPLE, 't/secret/1.out': OUT });
  expect(await call(folder, 'solve t --out t/secret')).toMatchObject({ code: 0, stderr: ONLY_THE_COUNT });
  folder.write('t/secret/2.in', NEW);
  const stderr = expect.stringMatching(/holds the input t\/secret\/2\.in.* --exclude t\/secret\/\n/);
  expect(await call(folder, 'solve t --out t/secret')).toMatchObject({ code: 1, stderr });
  expect((await call(folder, 'solve t --out t/secret --exclude t/secret/')).code).toBe(0);
});

test('the advice works as pasted, whatever the archive is called', async () => {
  const names = ["-it's $mine (1).zip", '![a]{b,c}*.zip', 'a+(b)|"c\\.zip', 'ż\u200b^.zip'];
  using folder = folderWith(below('t', { '1.in': IN, ...Object.fromEntries(names.map((name) => [name, SECRET])) }));
  for (const [cwd, path] of [
    [folder.path('t'), '.'],
    [folder.path('t'), '../t/'],
    [folder.cwd, folder.path('t')],
  ]) {
    const advice = (await call({ cwd }, 'validate', path)).stderr.match(/--exclude.*/g);
    const { stdout } = await run('bash', ['-c', `printf '%s\\0' ${advice.join(' ')}`]);
    expect([advice.length, (await call({ cwd }, 'validate', path, ...stdout.split('\0').slice(0, -1))).code]).toEqual([
      4, 0,
    ]);
  }
});

test.each([
  ['validate t --include 1.in --include t --include 1* --include sample', undefined],
  ['validate t more --include 1.in --include 2* --exclude 2*', undefined],
  ['validate t --include 1.in --include doc', 'doc'],
  ['validate t --include 1.in --include node_modules --include 9*', "node_modules, '9*'"],
  ['validate p.zip --include 1.in --include 9.in', '9.in'],
  ['validate t/sample/1.in --include w --include x --include y --include z', 'w, x, y, z'],
  ['test --dry-run --include 41-* --include 41-*.in', undefined],
  ['test --dry-run --include 41-* --include 99-*', "'99-*'"],
])('"%s" fails for each --include that matches no input: %s', async (line, named) => {
  const files = { 'sample/1.in': IN, 'doc/README': 'Text.\n', 'node_modules/9.in': NEW };
  using folder = folderWith({ ...below('t', files), 'p.zip': await zipOf(files), 'more/2.in': NEW });
  const { code, stderr } = await call(folder, line);
  expect([code, /No input matches --include (.*)\. Give/.exec(stderr)?.[1]]).toEqual([named ? 1 : 0, named]);
});

test.each([
  ['--include 41-*', /1 of 1 accepted/],
  ['--stress 0.001 --include *-q0', /Accepted on 1 small grid/],
])('"test %s" runs its cases, and fails for another --include that matches none', async (line, done) => {
  const args = ['test', ...line.split(' '), '--include', '*-q2', '--', process.execPath, CLI, 'solve'];
  const stderr = expect.stringMatching(/^No input matches --include '\*-q2'\./);
  expect(await inProcess(args)).toEqual({ code: 1, stdout: expect.stringMatching(done), stderr });
});
