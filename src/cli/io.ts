/** The command's standard streams. They are used directly, as Node's stream classes take longer to load than a solve. */
import { writeSync } from 'node:fs';
import { anyError, inContext, orUndefined } from '../base/blame.ts';
import { codeOf } from '../base/describe-error.ts';
import { printable } from '../base/text.ts';
import { readFile, readStandardInput } from '../files/read-file.ts';
import { retryOnEagain } from '../files/retry-on-eagain.ts';
import { unpack } from '../format/input/unpack.ts';

const STDOUT = 1;
const STDERR = 2;

export function print(data: string | Uint8Array): void {
  write(STDOUT, data);
}

/** One line on standard output, whatever the names in it hold. */
export function say(line: string): void {
  write(STDOUT, `${printable(line)}\n`);
}

/** The same on standard error. A failure there has nowhere to be reported, and must not change a verdict. */
export function warn(line: string): void {
  orUndefined(() => write(STDERR, `${printable(line)}\n`), anyError);
}

/** JSON that is also safe to show on a terminal. */
export function printJson(value: unknown): void {
  const spell = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  print(`${JSON.stringify(value).replace(/[^ -~]/g, spell)}\n`);
}

/** `-` is standard input. */
export function readStored(path: string): Uint8Array {
  return path === '-' ? readStandardInput() : readFile(path);
}

/** The same, unpacked if it is gzipped. */
export function readUnpacked(path: string): Uint8Array {
  return unpack(readStored(path));
}

/** Puts the name of the file before any error from `work`. */
export function withFileName<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw inContext(path === '-' ? 'standard input' : path, error);
  }
}

/** A reader that has gone away is no error: the work goes on, and decides the exit code. */
function write(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  try {
    for (let at = 0; at < bytes.length; ) at += retryOnEagain(() => writeSync(descriptor, bytes, at));
  } catch (error) {
    const code = codeOf(error);
    if (code !== 'EPIPE' && code !== 'ECONNRESET') throw error;
  }
}
