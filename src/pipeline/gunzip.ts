/** A gzipped input is read as its contents, by the function and on this machine alike. */
import { createRequire } from 'node:module';
import { archiveKindOf, HEAD_BYTES } from '../format/containers.ts';
import { fileTooLarge, InputError, START } from '../format/input-error.ts';
import { MAX_FILE_BYTES } from '../format/limits.ts';

const SPARE_BYTES = 16 * 1024;

/** Loaded on first use, since it takes longer than solving a small grid. */
function zlib(): typeof import('node:zlib') {
  return createRequire(process.execPath)('node:zlib');
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Any other bytes are returned as they are. Unpacking stops at the limit. @throws InputError */
export function gunzip(bytes: Uint8Array): Uint8Array {
  if (!isGzip(bytes)) return bytes;
  // The reader refuses an archive by its head, and says what to do with it.
  const head = gunzipHead(bytes);
  if (archiveKindOf(head)) return head;
  try {
    // A gzip file ends with its unpacked size. If that is true, one block holds it all, and none is copied.
    const size = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
    const chunkSize = Math.min(size, MAX_FILE_BYTES) + SPARE_BYTES;
    return zlib().gunzipSync(bytes, { chunkSize, maxOutputLength: MAX_FILE_BYTES });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw fileTooLarge();
    throw new InputError('not-text', START, 'a gzip file that is cut or damaged', 'a whole one');
  }
}

/** The start of a file's contents, from the start of the file. */
export function gunzipHead(bytes: Uint8Array): Uint8Array {
  const head = bytes.subarray(0, HEAD_BYTES);
  if (!isGzip(head)) return head;
  try {
    return zlib().gunzipSync(head, { finishFlush: zlib().constants.Z_SYNC_FLUSH }).subarray(0, HEAD_BYTES);
  } catch {
    return head;
  }
}
