/** Signs that the guess missed a contestant, or made one out of two. They are reported, and change no verdict. */
import { posix } from 'node:path';
import { groupBy } from '../base/group-by.ts';
import type { Entry, InputFile } from '../files/entry.ts';
import { Folder } from './folder-tree.ts';
import { homeOf, mirrorsInputs } from './left-aside.ts';
import { type Pairing, parsePattern } from './pattern.ts';

/** No test set is named in more ways. */
const MAX_CALLED_FOR = 50;

/** Whether a folder lies beside the files of a set, or beside a folder that holds them all. */
export function besideAnyOf(sets: readonly Pairing[]): (folder: Entry) => boolean {
  const homes = sets.filter(({ outputs }) => outputs.size > 0).map(({ outputs }) => homeOf([...outputs]));
  const paths = homes.map((home) => `${home.join('/')}/`);
  return ({ name }) => {
    const parent = name.slice(0, name.lastIndexOf('/', name.length - 2) + 1);
    return parent === '' || paths.some((path) => path.startsWith(parent));
  };
}

/** Whether inputs that lie alike have outputs that are named in several ways, though one pattern would do for them. */
export function isPatchwork(set: Pairing, familyOf: ReadonlyMap<Entry, unknown>): boolean {
  if (joinedFoldersOf(set).length > 0) return true;
  const isMixed = (pairs: [InputFile, Entry][]): boolean =>
    new Set(pairs.map(([, file]) => familyOf.get(file))).size > 1;
  const byFolder = groupBy(set.outputs, ([{ name }]) => posix.dirname(name).replace(/\d+/g, '0'));
  const mixed = [...byFolder.values()].filter(isMixed).flat();
  if (set.patterns.length > MAX_CALLED_FOR) return mixed.length > 0;
  const patterns = set.patterns.map(parsePattern);
  return mixed.some(([{ name }]) => new Set(patterns.flatMap((each) => each.outputFor(name) ?? [])).size > 1);
}

/** The sibling folders that a set takes its files from, unless they mirror the inputs' own. */
export function joinedFoldersOf({ patterns, outputs }: Pairing): string[] {
  if (patterns.length < 2) return [];
  const root = new Folder();
  const steps = [...outputs].flatMap(([input, { name }]) => {
    const path = name.split('/').slice(0, -1);
    const folders = root.along(path);
    return path.map((_, depth) => ({ input, path, depth, parent: folders[depth] }));
  });
  const joined = new Set<string>();
  const forks = steps.filter(({ parent }) => parent.children.size > 1);
  for (const below of groupBy(forks, ({ parent }) => parent).values()) {
    if (below.every(({ input, path, depth }) => mirrorsInputs(path[depth], [input]))) continue;
    for (const { path, depth } of below) joined.add(`${path.slice(0, depth + 1).join('/')}/`);
  }
  return [...joined];
}
