/** Signs that the guess missed a contestant, or made one out of two. They are reported, and change no verdict. */
import { groupBy } from '../base/group-by.ts';
import type { Entry } from '../files/entry.ts';
import { foldersAbove } from '../files/naming.ts';
import { homeOf, mirrorsInputs } from './left-aside.ts';
import type { Pairing } from './pattern.ts';

/** Whether a folder lies beside the files of a set, or beside a folder that holds them all. */
export function besideAnyOf(sets: readonly Pairing[]): (folder: Entry) => boolean {
  const homes = sets.filter(({ outputs }) => outputs.size > 0).map(({ outputs }) => homeOf([...outputs]));
  const parents = new Set(['', ...homes.flatMap((home) => foldersAbove(`${home.join('/')}/`))]);
  return ({ name }) => parents.has(foldersAbove(name).at(-2) ?? '');
}

/** The sibling folders that a set takes its files from, unless they mirror the inputs' own. */
export function joinedFoldersOf({ patterns, outputs }: Pairing): string[] {
  if (patterns.length < 2) return [];
  const steps = [...outputs].flatMap(([input, { name }]) => foldersAbove(name).map((folder) => ({ input, folder })));
  const joined: string[] = [];
  for (const below of groupBy(steps, ({ folder }) => foldersAbove(folder).at(-2)).values()) {
    const siblings = new Set(below.map(({ folder }) => folder));
    const areMirrors = below.every(({ input, folder }) => mirrorsInputs(folder.split('/').at(-2) ?? '', [input]));
    if (siblings.size > 1 && !areMirrors) for (const folder of siblings) joined.push(folder);
  }
  return joined;
}
