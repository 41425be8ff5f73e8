/** Every file that a path stands for: itself, or what lies in a folder or an archive. */
import { basename } from 'node:path';
import { inContext } from '../base/blame.ts';
import { type Entry, unreadable } from './entry.ts';
import { fileEntry, listFolder } from './folder.ts';
import { kindOf, openableKindOf } from './kind.ts';
import { nameKeyIn } from './paths.ts';

/** In natural order, and no two with one name. `outFolder` is not entered, and its disk says whether case counts. */
export async function listFiles(path: string, outFolder?: string): Promise<Entry[]> {
  const entries = await entriesOf(path, outFolder).catch((error: unknown) => Promise.reject(inContext(path, error)));
  return inNaturalOrder(withoutDuplicates(entries, outFolder === undefined ? String : nameKeyIn(outFolder)));
}

/** A folder's `files`, with each zip or tar that `isWanted` listed as if it were a folder of its name. */
export async function withArchivesOpened(
  files: readonly Entry[],
  isWanted: (file: Entry) => boolean,
): Promise<Entry[]> {
  const listings: Entry[][] = [];
  for (const file of files) {
    const members =
      isWanted(file) && (await membersOf(file).catch((error) => Promise.reject(inContext(file.path, error))));
    listings.push(members || [file]);
  }
  return inNaturalOrder(listings.flat());
}

/** Undefined if it is no archive. If the listing breaks off, the archive itself is still an entry, and says why. */
async function membersOf(file: Entry): Promise<Entry[] | undefined> {
  const kind = openableKindOf(file);
  if (!kind) return undefined;
  const { path, name, location } = file;
  const listed = await (await import('./archive/list-archive.ts')).listArchive(path, kind, location);
  const named = listed.map((entry) => ({ ...entry, name: entry.path === path ? name : `${name}/${entry.name}` }));
  return withoutDuplicates(named, String);
}

async function entriesOf(path: string, outFolder?: string): Promise<Entry[]> {
  const kind = kindOf(path);
  if (kind === 'file') return [{ ...fileEntry(path, basename(path)), reason: 'argument' }];
  if (kind === 'folder') return listFolder(path, outFolder);
  return (await import('./archive/list-archive.ts')).listArchive(path, kind);
}

/** Nothing says which of two files with one name is meant, so they become one that fails. */
function withoutDuplicates(entries: readonly Entry[], keyOf: (name: string) => string): Entry[] {
  const byName = new Map<string, Entry>();
  for (const entry of entries) {
    const { path, name, reason } = entry;
    const duplicate = byName.has(keyOf(name)) && unreadable(path, name, 'two files have this name; keep one of them');
    byName.set(keyOf(name), duplicate ? { ...duplicate, reason } : entry);
  }
  return [...byName.values()];
}

/** `2.in` comes before `10.in`, in any locale. What could not be listed comes last. */
function inNaturalOrder(entries: readonly Entry[]): Entry[] {
  const keyed = entries.map((entry) => {
    const padded = entry.name.replace(/\d+/g, (digits) => digits.padStart(20, '0')).replaceAll('/', '\x01');
    return { entry, key: `${Number(entry.reason === 'unlisted')}${padded}\0${entry.name}` };
  });
  return keyed.sort((one, other) => (one.key < other.key ? -1 : 1)).map(({ entry }) => entry);
}
