/** The ETag that a file gets when `submit` uploads it. */
import { createHash } from 'node:crypto';

/** Larger files go up in parts, so that a retry repeats only a part. The AWS CLI uses the same size. */
export const PART_BYTES = 8 * 1024 * 1024;

/** In a bucket with no KMS key. Under one, an ETag says nothing of the bytes. */
export function plainEtagOf(bytes: Uint8Array): string {
  const md5 = (data: Uint8Array): Buffer => createHash('md5').update(data).digest();
  if (bytes.length <= PART_BYTES) return md5(bytes).toString('hex');
  const parts: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += PART_BYTES) parts.push(md5(bytes.subarray(at, at + PART_BYTES)));
  return `${md5(Buffer.concat(parts)).toString('hex')}-${parts.length}`;
}
