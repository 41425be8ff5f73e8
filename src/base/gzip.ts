/** Unpacking gzip in memory, within a limit. */
import { createRequire } from 'node:module';

const SPARE_BYTES = 16 * 1024;

/** Loaded on first use, since it takes longer than solving a small grid. */
function zlib(): typeof import('node:zlib') {
  return createRequire(process.execPath)('node:zlib');
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Undefined if the contents are over `maxBytes`. @throws Error if the file is cut or damaged. */
export function gunzip(bytes: Uint8Array, maxBytes: number): Uint8Array | undefined {
  // A gzip file ends with its unpacked size. If that is true, one block holds it all, and none is copied.
  const size = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
  try {
    return zlib().gunzipSync(bytes, { chunkSize: Math.min(size, maxBytes) + SPARE_BYTES, maxOutputLength: maxBytes });
  } catch (error) {
    if (isTooLarge(error)) return undefined;
    throw error;
  }
}

/** Whether the first bytes of a gzip file hold over `maxBytes` already. */
export function startsBeyond(bytes: Uint8Array, maxBytes: number): boolean {
  try {
    zlib().gunzipSync(bytes, { finishFlush: zlib().constants.Z_SYNC_FLUSH, maxOutputLength: maxBytes });
    return false;
  } catch (error) {
    return isTooLarge(error);
  }
}

function isTooLarge(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
}

/** As much as the first bytes of a gzip file hold. Undefined if they are damaged. */
export function gunzipStart(bytes: Uint8Array): Uint8Array | undefined {
  try {
    return zlib().gunzipSync(bytes, { finishFlush: zlib().constants.Z_SYNC_FLUSH });
  } catch {
    return undefined;
  }
}
