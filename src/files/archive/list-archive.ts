/** The members of an archive, as if it were a folder. No member is written to disk under its own name. */
import { basename } from 'node:path';
import { rethrowIfMachineError } from '../../base/blame.ts';
import { describeError } from '../../base/describe-error.ts';
import { quote, sharedLength } from '../../base/text.ts';
import { HEAD_BYTES } from '../../format/file-types.ts';
import { type Entry, skipped, unlisted, unreadable } from '../entry.ts';
import { ArchiveFile, type Source } from './archive-file.ts';
import { DoubtfulArchive, type Member } from './member.ts';

/** The list is all that grows with an archive. */
export const MAX_MEMBERS = 100_000;
/** As long as a path can be on Linux. */
export const MAX_NAME_BYTES = 4096;

/** If the listing breaks off, the archive itself is an entry, and says why. Nothing is read past a file that `isLast`. */
export async function listArchive(
  path: string,
  kind: 'zip' | 'tar',
  source: Source = path,
  isLast?: (file: Entry) => Promise<boolean>,
): Promise<Entry[]> {
  const list = kind === 'zip' ? (await import('./zip.ts')).membersOfZip : (await import('./tar.ts')).membersOfTar;
  const entries: Entry[] = [];
  const byName = new Map<string, Member>();
  const folders: string[] = [];
  let count = 0;
  try {
    const file = new ArchiveFile(source);
    await file.whileUnchanged(async () => {
      for await (const member of list(file)) {
        refuseBeyondLimits(member, ++count);
        const name = partsOf(member.name).join('/');
        if (/[\\/]$/.test(member.name)) {
          if (name !== '') folders.push(`${name}/`);
          continue;
        }
        const stored = (member.linkTo !== undefined && byName.get(partsOf(member.linkTo).join('/'))) || member;
        // A file that tar was given twice is stored the second time as a link to the first.
        if (byName.get(name) === stored) continue;
        byName.set(name, stored);
        const entry = entryOf(path, file, { ...stored, name: member.name });
        entries.push(entry);
        if (await isLast?.(entry)) break;
      }
    });
  } catch (error) {
    rethrowIfMachineError(error);
    const archive = unlisted(path, basename(path), describeError(error));
    if (error instanceof DoubtfulArchive) return [archive];
    entries.push(archive);
  }
  for (const name of emptyAmong(folders, entries)) entries.push(skipped(`${path}/${name}`, name, 'empty-folder'));
  return entries;
}

function refuseBeyondLimits({ name }: Member, count: number): void {
  if (count > MAX_MEMBERS) throw new DoubtfulArchive(`the archive has over ${MAX_MEMBERS} members; split it`);
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) {
    throw new DoubtfulArchive(`the name of its member ${quote(name)} has over ${MAX_NAME_BYTES} bytes`);
  }
}

/** For each of `folders` that has no file below it, the outermost folder of which that is true. */
function emptyAmong(folders: readonly string[], files: readonly Entry[]): Set<string> {
  // In order, the file that shares most of a folder's name is the last before it or the first after it.
  const names = [...folders, ...files.map(({ name }) => name)].sort();
  const shared = new Map<string, number>();
  for (const order of [names, names.toReversed()]) {
    let file = '';
    for (const name of order) {
      if (name.endsWith('/')) shared.set(name, Math.max(shared.get(name) ?? 0, sharedLength(name, file)));
      else file = name;
    }
  }
  const empty = new Set<string>();
  for (const [name, length] of shared)
    if (length < name.length) empty.add(name.slice(0, name.indexOf('/', length) + 1));
  return empty;
}

/** Some Windows tools write backslashes. */
function partsOf(name: string): string[] {
  return name.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
}

function entryOf(archive: string, file: ArchiveFile, member: Member): Entry {
  const parts = partsOf(member.name);
  if (/^([\\/]|[a-z]:)|\0/i.test(member.name) || parts.includes('..') || parts.length === 0) {
    const name = parts.filter((part) => part !== '..').join('/');
    // The prefix keeps it from sharing a name, and so its results, with a sound member.
    return unreadable(`${archive}/${member.name}`, `outside the archive/${name}`, 'its path leads out of the archive');
  }
  const name = parts.join('/');
  const path = `${archive}/${name}`;
  if (member.problem) return unreadable(path, name, member.problem);
  const read = (enough?: number): Promise<Uint8Array> => file.whileUnchanged(() => member.read(enough));
  return { path, name, read: () => read(), head: () => read(HEAD_BYTES) };
}
