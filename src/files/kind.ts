import { orUndefined } from '../base/blame.ts';
import { isGzip } from '../base/gzip.ts';
import { ARCHIVE_NAME, archiveKindOf, HEAD_BYTES } from '../format/file-types.ts';
import { unpackHead } from '../format/input/unpack.ts';
import { findZip } from './archive/find-zip.ts';
import type { Entry, Location } from './entry.ts';
import { statOf } from './paths.ts';
import { readRange, withFile } from './read-file.ts';

/** An archive is known by its bytes. A pipe is not looked into, as that would use it up. */
export function kindOf(path: Location): 'folder' | 'zip' | 'tar' | 'file' {
  const stats = statOf(path);
  if (stats?.isDirectory()) return 'folder';
  if (!stats?.isFile()) return 'file';
  return (
    orUndefined(() => withFile(path, (descriptor) => archiveKindAt(String(path), descriptor, stats.size))) ?? 'file'
  );
}

/** Undefined unless it is an archive that can be opened where it lies, which is not inside another. */
export function openableKindOf({ location }: Entry): 'zip' | 'tar' | undefined {
  const kind = location === undefined ? 'file' : kindOf(location);
  return kind === 'zip' || kind === 'tar' ? kind : undefined;
}

function archiveKindAt(path: string, descriptor: number, size: number): 'zip' | 'tar' | undefined {
  const read = (start: number, length: number): Buffer => readRange(descriptor, start, length);
  const head = unpackHead(read(0, HEAD_BYTES));
  // A gzip file that is damaged at its start has only its name to go by.
  if (isGzip(head) && ARCHIVE_NAME.test(path)) return 'tar';
  // A zip may follow something else, such as the program that extracts it.
  return archiveKindOf(head) ?? (findZip(size, read)?.hasPrefix ? 'zip' : undefined);
}
