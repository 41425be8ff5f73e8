/** A gzipped input is read as its contents, by the function and on this machine alike. The library leaves this out. */
import { orUndefined, rethrowIfMachineError } from '../../base/blame.ts';
import { gunzip, gunzipStart, isGzip } from '../../base/gzip.ts';
import { archiveKindOf, HEAD_BYTES, notOneInput } from '../file-types.ts';
import { fileTooLarge, InputError, START } from '../input-error.ts';
import { MAX_FILE_BYTES } from '../limits.ts';

/** Bytes that are not gzipped are returned as they are. @throws InputError */
export function unpack(bytes: Uint8Array): Uint8Array {
  if (!isGzip(bytes)) return bytes;
  // The reader refuses an archive by its head, and says what to do with it.
  const head = unpackHead(bytes);
  if (archiveKindOf(head)) return head;
  let contents: Uint8Array | undefined;
  try {
    contents = gunzip(bytes, MAX_FILE_BYTES);
  } catch (error) {
    rethrowIfMachineError(error);
    throw new InputError('not-text', START, 'a gzip file that is cut or damaged', 'a whole one');
  }
  if (!contents) throw fileTooLarge();
  return contents;
}

/** For the start of a stream, which may never end. @throws InputError if it unpacks to over the limit already. */
export function refuseIfPackedBeyondLimit(start: Uint8Array): void {
  // zlib meets the limit before it meets the cut, which is no fault here.
  const isBeyond = isGzip(start) && orUndefined(() => gunzip(start, MAX_FILE_BYTES) === undefined);
  if (isBeyond) throw archiveKindOf(unpackHead(start)) ? notOneInput() : fileTooLarge();
}

/** The start of a file's contents, from the start of the file. */
export function unpackHead(bytes: Uint8Array): Uint8Array {
  const head = bytes.subarray(0, HEAD_BYTES);
  return (isGzip(head) && gunzipStart(head)?.subarray(0, HEAD_BYTES)) || head;
}
