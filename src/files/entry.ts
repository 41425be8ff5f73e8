/** A file of a test set, whether it lies in a folder or in an archive. */
import { isUtf8 } from 'node:buffer';
import { FileError, rethrowIfMachineError } from '../base/blame.ts';
import { decode } from '../format/decode.ts';
import { readInput } from '../format/input/read-input.ts';
import { type Contents, sniff } from '../format/input/sniff.ts';
import { unpack, unpackHead } from '../format/input/unpack.ts';
import { catchInputError, InputError } from '../format/input-error.ts';
import { REASONS, type Reason } from './reasons.ts';

export const ANY_ARCHIVE = /\.(zipx?|7z|rar|t[gx]z|tbz2?|tzst|tar(\.\w+)?)$/i;

/** Bytes only if the path is not UTF-8: Yarn's Plug'n'Play wraps `fs`, and takes little but text. */
export type Location = string | Buffer;

export interface InputFile {
  /** For messages: as the user would type it. A member of an archive is `set.zip/in/1.in`. */
  readonly path: string;
  /** For keys and results: a file's own name, or its path with `/` below the folder or archive that was named. */
  readonly name: string;
  /**
   * The bytes as they are stored, so perhaps gzipped.
   *
   * @throws InputError if they are over the limit, and another error if they cannot be had.
   */
  read(): Promise<Uint8Array>;
  /** Where the system has it, unless it lies in an archive. */
  readonly location?: Location;
}

export interface Entry extends InputFile {
  /** At least the first `HEAD_BYTES` of `read()`, where there are that many. */
  head(): Promise<Uint8Array>;
  /** Why it is taken or left out, if the listing settles that. Only `--exclude` can change it. */
  readonly reason?: Reason;
  /** Why it cannot be read, if the listing shows that already. */
  readonly problem?: string;
}

/** Reads the whole file only if its start leaves doubt. @throws MachineError */
export async function contentsOf(entry: Entry): Promise<Contents> {
  try {
    const contents = sniff(unpackHead(await entry.head()));
    if (contents !== 'headers') return contents === 'other' && ANY_ARCHIVE.test(entry.name) ? 'archive' : contents;
    const bytes = await entry.read();
    const error = catchInputError(() => readInput(unpack(bytes)));
    if (!(error instanceof InputError)) return 'grid';
    return endsEarly(unpack(bytes), error) ? 'header' : 'other';
  } catch (error) {
    rethrowIfMachineError(error, entry.path);
    return 'unreadable';
  }
}

/** Whether all that is wrong with a grid is that it stops, between two rows or within one. */
function endsEarly(bytes: Uint8Array, { code, line }: InputError): boolean {
  return code === 'missing-rows' || (code === 'short-row' && line === decode(bytes).split(/\r\n?|\n/).length);
}

/** It is listed all the same, so that it fails by name when its turn comes. */
export function unreadable(path: string, name: string, problem: string): Entry {
  const fail = (): Promise<never> => Promise.reject(new FileError(problem));
  return { path, name, problem, read: fail, head: fail };
}

/** A folder or archive whose listing is not whole. */
export function unlisted(path: string, name: string, problem: string): Entry {
  return { ...unreadable(path, name, problem), reason: 'unlisted' };
}

/** What is listed but never read, such as a folder that is not entered. */
export function skipped(path: string, name: string, reason: Reason): Entry {
  return { ...unreadable(path, name, REASONS[reason]), problem: undefined, reason };
}

/** Names are bytes. Those of a legacy code page are taken for Latin-1, which keeps different names apart. */
export function decodeName(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}
