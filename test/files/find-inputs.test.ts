import { chmodSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { classify } from '../../src/files/classify.ts';
import { findInputs } from '../../src/files/find-inputs.ts';
import { PACKERS, zipOf } from '../support/archives.ts';
import { folderWith } from '../support/command.ts';
import { text } from '../support/grids.ts';
import { inProcess } from '../support/in-process.ts';
import { IN, inputsOf, OUT, TEST_SETS } from '../support/test-sets.ts';

async function namesIn(files, paths = ['.'], search = {}) {
  using folder = folderWith(files);
  return (await findInputs(paths.map(folder.path), search)).files.map(({ name }) => name).sort();
}

describe.each(Object.entries(TEST_SETS))('%s', (_, files) => {
  test('gives its one input, as a folder and in each archive', async () => {
    expect(inputsOf(files)).toHaveLength(1);
    expect(await namesIn(files)).toEqual(inputsOf(files));
    for (const [kind, pack] of Object.entries(PACKERS)) {
      expect(await namesIn({ [`set.${kind}`]: await pack(files) }, [`set.${kind}`])).toEqual(inputsOf(files));
    }
  });
});

describe('a broken file that could be meant as an input is taken', () => {
  const names = ['2.in', 'input2.txt', '02', 'test_2.txt', 'in/big.txt', 'AUT2.IN', 'task.in.2', 'out-of-range.in'];
  test.each([
    ...names,
    '2.in.gz',
    '2.in.xz',
    'task.in.txt',
    't2/input.txt',
    'gen_2.in',
    'input2.xlsx',
    'aut2a',
    'notes/2.in',
  ])('%s, whatever it holds', async (name) => {
    for (const broken of ['', 'hello\n', '\0\x01\x02', OUT, IN.slice(0, -4)]) {
      expect(await namesIn({ aut1a: IN, [name]: broken })).toEqual([name, 'aut1a'].sort());
    }
  });

  test.each([
    ['big.xyz', IN.slice(0, -4)],
    ['big.txt', '2 2\n1 2\n3 4\n'],
    ['big.txt', ''],
    ['big.xyz', '2 2 1\n(1) (2)\n3- 4-\n'],
    ['big.txt', `5000 5000 1\n${'1 '.repeat(5000)}`],
    ['big', 'version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12\n'],
  ])('%s, by what it holds', async (name, broken) => {
    expect(await namesIn({ [name]: broken })).toEqual([name]);
  });

  test('a grid whose rows look like headers, cut anywhere', async () => {
    for (const grid of ['4 3 1\n5 7 0\n6 2 1\n8 8 0\n9 9 1\n', '3 4 1\r\n5 7 0 2\r\n6 2 1 3\r\n8 8 0 4\r\n']) {
      const cuts = Object.fromEntries(
        [...grid.slice(5)].map((_, cut) => [`${'x'.repeat(cut + 1)}.txt`, grid.slice(0, cut + 5)]),
      );
      expect(await namesIn({ '1.in': IN, ...cuts })).toEqual(['1.in', ...Object.keys(cuts)].sort());
    }
    using folder = folderWith({ 't/1.in': IN, 't/big.txt': '4 3 1\n5 7 0\n6 2 1\n', 't/gen/sizes': '4 3 1\n5 7 0\n' });
    expect(await inProcess(['solve', 't', '--out', 'o'], folder)).toMatchObject({
      code: 1,
      stdout: 'Solved 1 of 2 files into o\n',
      stderr: expect.stringMatching(/big.txt: .*missing rows/),
    });
  });

  test('a link to nothing', async () => {
    using folder = folderWith();
    symlinkSync('gone', folder.path('2.in'));
    const { files } = await findInputs([folder.cwd]);
    await expect(files[0].read()).rejects.toThrow(/ENOENT/);
  });

  test.skipIf(process.getuid?.() === 0)('a folder that cannot be listed', async () => {
    using folder = folderWith({ 'doc/1.in': IN });
    chmodSync(folder.path('doc'), 0);
    const { files } = await findInputs([folder.cwd]).finally(() => chmodSync(folder.path('doc'), 0o700));
    await expect(files[0].read()).rejects.toThrow('permission denied');
  });
});

test.each(['weird', 'grid.xyz', 'notes.md', 'main.cpp', 'result.txt', 'out/1.txt', 'doc/example.01', '2.out'])(
  'an input is taken under the name %s, whole or cut anywhere after its header',
  async (name) => {
    const files = Object.fromEntries(
      [...IN].map((_, cut) => [`${'x'.repeat(cut + 1)}/${name}`, IN.slice(0, Math.max(cut + 1, 5))]),
    );
    expect(await namesIn(files)).toEqual(Object.keys(files).sort());
  },
);

test.each([
  ['a title', `Tolls\n${IN}`],
  ['a title and one line of tolls', 'Tolls\n2 2 0\n1 2 3 4\n'],
  ['commas', IN.replaceAll(' ', ',')],
  ['one line', IN.replaceAll('\n', ' ')],
  ['rows that look like headers', '2 3 1\n5 5 0\n6 6 1\n'],
  ['UTF-16', Buffer.from(`\ufeff${IN}`, 'utf16le')],
  ['a character split by the end of the first block', `2\u00a02000\u00a01\n${`${'7\u00a0'.repeat(2000)}\n`.repeat(2)}`],
])('an input with %s is known by its contents', async (_, input) => {
  expect(await namesIn({ 'grid.xyz': input })).toEqual(['grid.xyz']);
});

test.each([
  ['beside an answer of its own', { 'sample/1.in': IN, 'secret/1.ans': OUT }, 'secret/1.in'],
  ['among other inputs', { 'sample/a.in': IN, 'secret/b.in': IN }, 'secret/a.in'],
  ['named like the inputs but for a digit', { 'g1/01': IN }, 'g2/01'],
  ['with no input of its name', { 'dane/01': IN }, 'wyniki/02'],
])('an answer %s is a broken test', async (_, files, name) => {
  expect(await namesIn({ ...files, [name]: OUT })).toContain(name);
});

test("a generator's folder can hold an input, whole or cut", async () => {
  expect(await namesIn({ 'gen/a': IN, 'gen/b': IN.slice(0, -4) })).toEqual(['gen/a', 'gen/b']);
});

test('a file with an answer of its own is a broken test', async () => {
  const files = { '1.in': IN, 'big_input.txt': '<h1>Not found</h1>', 'big_output.txt': OUT };
  expect(await namesIn(files)).toEqual(['1.in', 'big_input.txt']);
});

test('inputs are listed in natural order, also from an archive', async () => {
  const names = ['1.in', '2.in', '10.in', 'g2/9.in', 'g2/010.in', 'g2-b/1.in', 'g10/1.in'];
  const files = Object.fromEntries(names.toReversed().map((name) => [`t/${name}`, IN]));
  using folder = folderWith({ ...files, 't.tgz': await PACKERS['tar.gz'](files) });
  const listed = async (path) => (await findInputs([folder.path(path)])).files.map(({ name }) => name);
  expect(await listed('t')).toEqual(names);
  expect(await listed('t.tgz')).toEqual(names.map((name) => `t/${name}`));
});

test('an input is not read beyond its start', async () => {
  const entry = { path: 'x', name: 'x', head: async () => Buffer.from(IN), read: () => expect.unreachable() };
  expect(await classify([entry])).toEqual([{ entry, reason: 'input' }]);
});

test('a file that is named is always taken', async () => {
  const files = { 'a.out': OUT, '.hidden': IN, 'x.cpp': '', 'plain.zip': IN };
  expect(await namesIn(files, Object.keys(files), { exclude: ['*'] })).toEqual(Object.keys(files).sort());
});

test('a name in a legacy code page is read', async () => {
  using folder = folderWith();
  writeFileSync(Buffer.concat([Buffer.from(folder.path('pr')), Buffer.of(0xf3), Buffer.from('ba.in')]), IN);
  const [file] = (await findInputs([folder.cwd])).files;
  expect([file.name, text(await file.read())]).toEqual(['próba.in', IN]);
  expect((await inProcess(['solve', 'pr\ufffdba.in'], folder)).stderr).toMatch(/not UTF-8.*name its folder/);
});

test.each([
  [{ include: ['secret'] }, 'data/secret/1.in data/secret/2.in'],
  [{ include: ['data/secret/*'], exclude: ['2.*'] }, 'data/secret/1.in'],
  [{ include: ['*.md', '**/sample/*.in'] }, 'data/sample/1.in odd.md'],
  [{ exclude: ['secret/'] }, 'data/sample/1.in'],
  [{ exclude: ['{1,3}.in'] }, 'data/secret/2.in'],
])('the globs %j', async (search, names) => {
  const files = { 'data/sample/1.in': IN, 'data/secret/1.in': IN, 'data/secret/1.ans': OUT, 'data/secret/2.in': IN };
  expect(await namesIn({ ...files, 'odd.md': 'text' }, ['.'], search)).toEqual(names.split(' '));
});

test.each([
  ['g/sample g/secret', 'sample/1.in secret/1.in secret/2.in'],
  ['g/sample/1.in g/secret/1.in', 'sample/1.in secret/1.in'],
  ['g/sample h/sample', 'g/sample/1.in h/sample/1.in'],
  ['g/sample set.zip', 'sample/1.in set/1.in'],
  ['set set.zip', 'set.zip/1.in set/1.in'],
  ['g/sample g/secret/2.in g/sample/1.in', '1.in 2.in'],
])('the paths %s give the names %s', async (paths, names) => {
  const inputs = ['g/sample/1.in', 'g/secret/1.in', 'g/secret/2.in', 'h/sample/1.in', 'set/1.in'];
  const files = { ...Object.fromEntries(inputs.map((name) => [name, IN])), 'set.zip': await zipOf({ '1.in': IN }) };
  expect(await namesIn(files, paths.split(' '))).toEqual(names.split(' '));
});
