/** What folders of tests and outputs are made of. */
import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { folderWith } from '../support/command.ts';
import { caseFile } from '../support/grids.ts';

export const [Q1, Q0, TABLE] = ['example-1.in', 'example-2.in', 'example-1.out'].map(caseFile);
export const [RIGHT, WRONG] = ['3\n', '4\n'];

/** Files with the same contents, from names with spaces between them. */
export const all = (names, data) => Object.fromEntries(names.split(' ').map((name) => [name, data]));
/** A file for each of `tests`, which stand for the `#` of `naming`. */
export const each = (naming, data = RIGHT, tests = [1, 2, 3]) =>
  Object.fromEntries(tests.map((test) => [naming.replaceAll('#', test), data]));
export const below = (top, files) =>
  Object.fromEntries(Object.entries(files).map(([name, data]) => [`${top}/${name}`, data]));

/** `{ target }` stands for a link. */
export function layOut(files) {
  const folder = folderWith();
  for (const [name, data] of Object.entries(files)) {
    mkdirSync(dirname(folder.path(name)), { recursive: true });
    if (data.target) symlinkSync(data.target, folder.path(name));
    else folder.write(name, data);
  }
  return folder;
}
