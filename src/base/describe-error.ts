import { printable } from './text.ts';

/** Node names the system call in these, which tells a user nothing. */
const SYSTEM_ERRORS = new Map([
  ['ENOENT', 'no such file or folder'],
  ['EISDIR', 'a folder stands where a file should be'],
  ['ENOTDIR', 'a file stands where a folder should be'],
  ['EEXIST', 'a file stands where a folder should be'],
  ['EACCES', 'permission denied'],
  ['ENAMETOOLONG', 'the name is too long'],
  ['ENOSPC', 'the disk is full'],
  ['EMFILE', 'too many open files'],
  ['ENFILE', 'too many open files on this machine'],
  ['EIO', 'an I/O error'],
]);

/** Any error as one printable line. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return printable(String(error));
  // A refused connection to a host with two addresses has no message of its own.
  if (error instanceof AggregateError && !error.message) return describeError(error.errors[0]);
  const words = isOutOfMemory(error) ? 'out of memory' : SYSTEM_ERRORS.get(codeOf(error));
  if (words) return words;
  const status = httpStatusOf(error);
  return printable(status && status >= 300 ? `${error.name} (HTTP ${status}): ${error.message}` : error.message);
}

/** Such as `ENOENT`. Empty if it has none. */
export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | null | undefined)?.code ?? '');
}

/** V8 gives a failed allocation no code. */
export function isOutOfMemory(error: unknown): boolean {
  if (['ENOMEM', 'Z_MEM_ERROR', 'ERR_MEMORY_ALLOCATION_FAILED'].includes(codeOf(error))) return true;
  return error instanceof RangeError && error.message.includes('allocation failed');
}

export function httpStatusOf(error: Error): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode;
}
