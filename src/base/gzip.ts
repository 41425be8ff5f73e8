/** Unpacking gzip in memory, within a limit. */
import { createRequire } from 'node:module';
import { FileError, orUndefined } from './blame.ts';
import { codeOf } from './describe-error.ts';

const SPARE_BYTES = 16 * 1024;
/** A gzip file ends with its unpacked size, in this many bytes. */
export const SIZE_BYTES = 4;

/** zlib takes a zero after a stream for padding, and passes over the rest of the file in silence. */
export const AFTER_PADDING = 'more data follows the zeros after its gzip stream';

/** What zlib returns for the option `info`. */
interface Unpacked {
  readonly buffer: Buffer;
  readonly engine: { readonly bytesWritten: number };
}

/** Loaded on first use, since it takes longer than solving a small grid. */
function zlib(): typeof import('node:zlib') {
  return createRequire(process.execPath)('node:zlib');
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function isZeros(bytes: Uint8Array): boolean {
  return Buffer.alloc(bytes.length).equals(bytes);
}

/** The unpacked size that the end of a gzip file states. That of a cut file may be anything. */
export function statedSize(end: Uint8Array): number {
  if (end.length < SIZE_BYTES) return 0;
  return new DataView(end.buffer, end.byteOffset).getUint32(end.length - SIZE_BYTES, true);
}

/** Undefined if the contents are over `maxBytes`. @throws FileError, or zlib's own, if the file is cut or damaged. */
export function gunzip(bytes: Uint8Array, maxBytes: number): Uint8Array | undefined {
  // If the stated size is true, one block holds it all, and none is copied.
  const chunkSize = Math.min(statedSize(bytes), maxBytes) + SPARE_BYTES;
  const options = { chunkSize, maxOutputLength: maxBytes, info: true };
  const unpacked = orUndefined(() => zlib().gunzipSync(bytes, options) as unknown as Unpacked, isTooLarge);
  if (unpacked && !isZeros(bytes.subarray(unpacked.engine.bytesWritten))) throw new FileError(AFTER_PADDING);
  return unpacked?.buffer;
}

/** Whether zlib gave up at `maxOutputLength`. */
export function isTooLarge(error: unknown): boolean {
  return codeOf(error) === 'ERR_BUFFER_TOO_LARGE';
}

/** As much as the first bytes of a gzip file hold. Undefined if they are damaged. */
export function gunzipStart(bytes: Uint8Array): Uint8Array | undefined {
  return orUndefined(() => zlib().gunzipSync(bytes, { finishFlush: zlib().constants.Z_SYNC_FLUSH }));
}
