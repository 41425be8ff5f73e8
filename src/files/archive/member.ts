/** What the readers of the two kinds of archive share. */
import { isUtf8 } from 'node:buffer';
import { FileError, isFileError } from '../../base/blame.ts';
import { codeOf } from '../../base/describe-error.ts';
import { decodeName } from '../entry.ts';

export const LINK = 'a link, and symbolic links in an archive are not followed; pack the file itself';
export const UNPACK_IT = 'unpack the archive, and name the folder';

/** The archive's failure, after which none of its members can be believed. Any other leaves those before it standing. */
export class DoubtfulArchive extends FileError {}

export interface Member {
  /** As the archive spells it, and so not to be trusted. A folder's ends in `/`. */
  readonly name: string;
  /** Why it cannot be read, if the listing shows that already. */
  readonly problem?: string;
  /** If it is a hard link, the name of the earlier member whose bytes it shares. */
  readonly linkTo?: string;
  /** The first `enough` bytes, or all. @throws InputError if the whole is asked for and is over the limit. */
  read(enough?: number): Promise<Uint8Array>;
}

/**
 * For a name that is not UTF-8. In Shift-JIS, GBK and Big5, a character can end in the byte of a backslash. Where to
 * take that for a separator would hide a file, as `.in` or as a folder, it becomes the yen sign of Shift-JIS.
 */
export function keepLastCharacter(name: string, mayBeFolder: boolean): string {
  return name.replace(mayBeFolder ? /(?<=[^ -~])\\(?=\.)/g : /(?<=[^ -~])\\(?=\.|$)/g, '¥');
}

/** A tar knows a folder by its type, and not by its name. */
export function decodeTarName(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : keepLastCharacter(decodeName(bytes), false);
}

export function damaged(reason: string, Kind: typeof FileError = FileError): FileError {
  return new Kind(`the archive is cut or damaged (${reason})`);
}

export function cut(): FileError {
  return damaged('unexpected end of data');
}

/** Takes the complaint of zlib or a parser for damage, and leaves any other error as it is. */
export function asDamage(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof FileError) return error;
  // yauzl and tar-stream complain with plain errors. The system's have a code, and a failed allocation has a class.
  const isComplaint = codeOf(error) ? isFileError(error) && !('syscall' in error) : error.constructor === Error;
  return isComplaint ? damaged(error.message) : error;
}
