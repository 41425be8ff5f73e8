/** Every file that a path stands for: itself, or what lies in a folder or an archive. */
import { basename } from 'node:path';
import { type Entry, unreadable } from './entry.ts';
import { fileEntry, listFolder } from './folder.ts';
import { kindOf } from './kind.ts';
import { fold } from './paths.ts';

/** No two of them share a name. `outFolder` is not entered. */
export async function listFiles(path: string, outFolder?: string): Promise<Entry[]> {
  const kind = kindOf(path);
  if (kind === 'file') return [{ ...fileEntry(path, basename(path)), certain: true }];
  if (kind === 'folder') return withoutTwins(listFolder(path, outFolder));
  return withoutTwins(await (await import('./archive/list-archive.ts')).listArchive(path, kind));
}

/** Nothing says which of two files with one name is meant, so they become one that fails. */
function withoutTwins(entries: readonly Entry[]): Entry[] {
  const byName = new Map<string, Entry>();
  for (const entry of entries) {
    const { path, name } = entry;
    const twin = byName.has(fold(name)) && unreadable(path, name, 'two files have this name; keep one of them');
    byName.set(fold(name), twin ? { ...twin, certain: entry.certain } : entry);
  }
  return [...byName.values()];
}
