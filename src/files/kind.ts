import { orUndefined } from '../base/or-undefined.ts';
import { archiveKindOf } from '../format/file-types.ts';
import { unpackHead } from '../format/input/unpack.ts';
import { findZip } from './archive/find-zip.ts';
import { statOf } from './paths.ts';
import { readHead } from './read-file.ts';

/** An archive is known by its bytes. A pipe is not looked into, as that would use it up. */
export function kindOf(path: string): 'folder' | 'zip' | 'tar' | 'file' {
  const stats = statOf(path);
  if (stats?.isDirectory()) return 'folder';
  return (stats?.isFile() && orUndefined(() => archiveKindAt(path))) || 'file';
}

/** A zip may follow something else, such as the program that extracts it. */
function archiveKindAt(path: string): 'zip' | 'tar' | undefined {
  return archiveKindOf(unpackHead(readHead(path))) ?? (findZip(path)?.hasPrefix ? 'zip' : undefined);
}
