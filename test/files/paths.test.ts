import { mkdirSync, statSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { escapeGlob, globFilter } from '../../src/files/globs.ts';
import { nameKeyIn } from '../../src/files/paths.ts';
import { folderWith } from '../support/command.ts';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, statSync: vi.fn(fs.statSync) };
});

test.each([true, false])('names are one file by what the disk does; it ignores case: %s', (ignoresCase) => {
  using folder = folderWith({ 'Set/a.in': '' });
  mkdirSync(folder.path('Set/empty'));
  const spell = (path) => (ignoresCase ? path.toLowerCase() : path);
  const paths = ['Set', 'Set/a.in', 'Set/empty'].map(folder.path).map(spell);
  vi.mocked(statSync).mockImplementation((path) => (paths.includes(spell(path)) ? { dev: 1 } : undefined));
  for (const out of ['Set', 'Set/empty', 'Set/not/yet']) {
    const keyOf = nameKeyIn(folder.path(out));
    expect(keyOf('x.out') === keyOf('X.out')).toBe(ignoresCase);
  }
});

test.each(['*.in', '?.in', '[ab].in', '{a,b}.in', '+(a|b).in', '!b.in', '"a".in', 'a\\.in', './in/a (1).in'])(
  'the escaped glob of %s takes that file, and not a.in',
  (path) => {
    const filter = globFilter([escapeGlob(path)], []);
    expect([path, 'a.in'].map((each) => filter({ path: each, name: each }))).toEqual(['included', 'not-included']);
  },
);
