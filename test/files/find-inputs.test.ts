import { chmodSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { findInputs } from '../../src/files/find-inputs.ts';
import { PACKERS, zipOf } from '../support/archives.ts';
import { folderWith } from '../support/command.ts';
import { text } from '../support/grids.ts';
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
  test.each([...names, '2.in.gz', 'input2.xlsx', 'aut2a', 'notes/2.in'])('%s, whatever it holds', async (name) => {
    for (const broken of ['', 'hello\n', '\0\x01\x02', OUT, IN.slice(0, -4)]) {
      expect(await namesIn({ aut1a: IN, [name]: broken })).toEqual([name, 'aut1a'].sort());
    }
  });

  test.each([
    ['big.xyz', IN.slice(0, -4)],
    ['big.txt', '2 2\n1 2\n3 4\n'],
    ['big.txt', ''],
    ['big', 'version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12\n'],
  ])('%s, by what it holds', async (name, broken) => {
    expect(await namesIn({ [name]: broken })).toEqual([name]);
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

test.each(['weird', 'grid.xyz', 'notes.md', 'main.cpp', 'result.txt', 'out/1.txt', 'doc/example.01'])(
  'a valid input is taken under the name %s',
  async (name) => {
    expect(await namesIn({ [name]: IN })).toEqual([name]);
  },
);

test('a file that is named is always taken', async () => {
  const files = { 'a.out': OUT, '.hidden': IN, 'x.cpp': '', 'plain.zip': IN };
  expect(await namesIn(files, Object.keys(files), { exclude: ['*'] })).toEqual(Object.keys(files).sort());
});

test('a name in a legacy code page is read', async () => {
  using folder = folderWith();
  writeFileSync(Buffer.concat([Buffer.from(folder.path('pr')), Buffer.of(0xf3), Buffer.from('ba.in')]), IN);
  const [file] = (await findInputs([folder.cwd])).files;
  expect([file.name, text(await file.read())]).toEqual(['próba.in', IN]);
  expect((await folder.highway2(['solve', 'pr\ufffdba.in'])).stderr).toMatch(/not UTF-8.*name its folder/);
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
