/** The members of an archive, as if it were a folder. No member is written to disk under its own name. */
import { basename } from 'node:path';
import { describeError } from '../../base/describe-error.ts';
import { HEAD_BYTES } from '../../format/file-types.ts';
import { type Entry, skipped, unreadable } from '../entry.ts';
import { foldersAbove } from '../naming.ts';
import type { Member } from './member.ts';

/** The list is all that grows with an archive. */
export const MAX_MEMBERS = 100_000;

/** If the listing breaks off, the archive itself is an entry, and says why. */
export async function listArchive(path: string, kind: 'zip' | 'tar'): Promise<Entry[]> {
  const list = kind === 'zip' ? (await import('./zip.ts')).membersOfZip : (await import('./tar.ts')).membersOfTar;
  const fault = (problem: string): Entry => ({ ...unreadable(path, basename(path), problem), reason: 'unlisted' });
  const entries: Entry[] = [];
  const byName = new Map<string, Member>();
  const folders: string[] = [];
  let count = 0;
  try {
    for await (const member of list(path)) {
      if (++count > MAX_MEMBERS) return [fault(`the archive has over ${MAX_MEMBERS} members; split it`)];
      const name = partsOf(member.name).join('/');
      if (/[\\/]$/.test(member.name)) {
        folders.push(name);
        continue;
      }
      const source = (member.linkTo !== undefined && byName.get(partsOf(member.linkTo).join('/'))) || member;
      // A file that tar was given twice is stored the second time as a link to the first.
      if (byName.get(name) === source) continue;
      byName.set(name, source);
      entries.push(entryOf(path, { ...source, name: member.name }));
    }
  } catch (error) {
    entries.push(fault(describeError(error)));
  }
  for (const name of emptyAmong(folders, entries)) entries.push(skipped(`${path}/${name}`, name, 'empty-folder'));
  return entries;
}

/** For each of `folders` that has no file below it, the outermost folder of which that is true. */
function emptyAmong(folders: readonly string[], files: readonly Entry[]): Set<string> {
  const filled = new Set(files.flatMap(({ name }) => foldersAbove(name)));
  const named = folders.filter((name) => name !== '');
  return new Set(named.flatMap((name) => foldersAbove(`${name}/`).find((folder) => !filled.has(folder)) ?? []));
}

/** Some Windows tools write backslashes. */
function partsOf(name: string): string[] {
  return name.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
}

function entryOf(archive: string, member: Member): Entry {
  const parts = partsOf(member.name);
  if (/^([\\/]|[a-z]:)|\0/i.test(member.name) || parts.includes('..') || parts.length === 0) {
    const name = parts.filter((part) => part !== '..').join('/');
    // The prefix keeps it from sharing a name, and so its results, with a sound member.
    return unreadable(`${archive}/${member.name}`, `outside the archive/${name}`, 'its path leads out of the archive');
  }
  const name = parts.join('/');
  const path = `${archive}/${name}`;
  if (member.problem) return unreadable(path, name, member.problem);
  return { path, name, read: () => member.read(), head: () => member.read(HEAD_BYTES) };
}
