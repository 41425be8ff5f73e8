/** The members of an archive, as if it were a folder. No member is written to disk under its own name. */
import { basename } from 'node:path';
import { rethrowIfMachineError } from '../../base/blame.ts';
import { describeError } from '../../base/describe-error.ts';
import { quote } from '../../base/text.ts';
import { HEAD_BYTES } from '../../format/file-types.ts';
import { type Entry, unlisted, unreadable } from '../entry.ts';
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
  let count = 0;
  try {
    const file = new ArchiveFile(source);
    await file.whileUnchanged(async () => {
      for await (const member of list(file)) {
        refuseBeyondLimits(member, ++count);
        if (/[\\/]$/.test(member.name)) continue;
        const name = partsOf(member.name).join('/');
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
  return entries;
}

function refuseBeyondLimits({ name }: Member, count: number): void {
  if (count > MAX_MEMBERS) throw new DoubtfulArchive(`the archive has over ${MAX_MEMBERS} members; split it`);
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) {
    throw new DoubtfulArchive(`the name of its member ${quote(name)} has over ${MAX_NAME_BYTES} bytes`);
  }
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
