/** Reads local input without ever holding more than the limit. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fileTooLarge } from '../format/input-error.ts';
import { MAX_FILE_BYTES } from '../format/limits.ts';
import { whenReady } from './when-ready.ts';

const FIRST_READ = 64 * 1024;
const STDIN = 0;

/** A file is refused from its size, and a pipe as soon as it passes the limit. @throws InputError */
export function readFile(path: string): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    return readToEnd(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function readStandardInput(): Uint8Array {
  return readToEnd(STDIN);
}

function readToEnd(descriptor: number): Uint8Array {
  const { size } = fstatSync(descriptor);
  if (size > MAX_FILE_BYTES) throw fileTooLarge();
  let bytes = new Uint8Array(Math.max(size + 1, FIRST_READ));
  let length = 0;
  for (let got = readSome(descriptor, bytes, 0); got > 0; got = readSome(descriptor, bytes, length)) {
    length += got;
    if (length > MAX_FILE_BYTES) throw fileTooLarge();
    if (length === bytes.length) {
      const larger = new Uint8Array(Math.min(4 * length, MAX_FILE_BYTES + 1));
      larger.set(bytes);
      bytes = larger;
    }
  }
  return bytes.subarray(0, length);
}

function readSome(descriptor: number, bytes: Uint8Array, at: number): number {
  return whenReady(() => readSync(descriptor, bytes, at, bytes.length - at, null));
}
