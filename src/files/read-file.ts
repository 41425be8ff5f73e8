/** Reads local input without ever holding more than the limit. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { FileError } from '../base/blame.ts';
import { codeOf } from '../base/describe-error.ts';
import { HEAD_BYTES } from '../format/file-types.ts';
import { refuseIfPackedBeyondLimit } from '../format/input/unpack.ts';
import { fileTooLarge } from '../format/input-error.ts';
import { MAX_FILE_BYTES } from '../format/limits.ts';
import { Arena } from '../solver/arena.ts';
import { retryOnEagain } from './retry-on-eagain.ts';

const MIN_BUFFER_BYTES = 64 * 1024;
const STDIN = 0;

/**
 * A file is refused from its size, and a pipe once it has passed the limit, packed or unpacked.
 * The bytes may live in `arena`.
 *
 * @throws InputError
 */
export function readFile(path: string | Buffer, arena: Arena = new Arena()): Uint8Array {
  return withFile(path, (descriptor) => readToEnd(descriptor, arena));
}

/** The first bytes of a plain file. */
export function readHead(path: string | Buffer): Uint8Array {
  const head = new Uint8Array(HEAD_BYTES);
  return withFile(path, (descriptor) => head.subarray(0, readSome(descriptor, head, 0)));
}

export function readStandardInput(): Uint8Array {
  return readToEnd(STDIN, new Arena());
}

/** `length` bytes from `start` on, or fewer if the file ends first. */
export function readRange(descriptor: number, start: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  let at = 0;
  while (at < length) {
    const got = readSync(descriptor, bytes, at, length - at, start + at);
    if (got === 0) break;
    at += got;
  }
  return bytes.subarray(0, at);
}

export function withFile<T>(path: string | Buffer, read: (descriptor: number) => T): T {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    return read(descriptor);
  } catch (error) {
    // Node decodes its arguments as UTF-8, and puts this character for each byte that is not.
    if (codeOf(error) !== 'ENOENT' || !path.includes('\ufffd')) throw error;
    throw new FileError('the name is not UTF-8, so it cannot be passed as an argument; name its folder, or rename it');
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function readToEnd(descriptor: number, arena: Arena): Uint8Array {
  const { size } = fstatSync(descriptor);
  if (size > MAX_FILE_BYTES) throw fileTooLarge();
  let bytes = arena.bytes('input.file', Math.max(size + 1, MIN_BUFFER_BYTES));
  let length = 0;
  for (let got = readSome(descriptor, bytes, 0); got > 0; got = readSome(descriptor, bytes, length)) {
    length += got;
    if (length > MAX_FILE_BYTES) throw fileTooLarge();
    if (length === bytes.length) {
      // Gzip can pack a thousand to one, so a stream would take minutes to reach the limit as it is stored.
      refuseIfPackedBeyondLimit(bytes);
      const larger = new Uint8Array(Math.min(4 * length, MAX_FILE_BYTES + 1));
      larger.set(bytes);
      bytes = larger;
    }
  }
  return bytes.subarray(0, length);
}

function readSome(descriptor: number, bytes: Uint8Array, at: number): number {
  return retryOnEagain(() => readSync(descriptor, bytes, at, bytes.length - at, null));
}
