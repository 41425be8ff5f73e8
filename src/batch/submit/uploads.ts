/** Recognises an input that is in the bucket already. */
import { createHash } from 'node:crypto';
import { plainEtagOf } from '../../files/etag.ts';
import { INPUT_SHA256, type ListedObject } from '../../pipeline/bucket.ts';
import { INPUT_ETAG, reportKeyOf } from '../../pipeline/keys.ts';
import type { Connection } from '../connect/connection.ts';
import { rethrowIfFatal } from '../failures/errors.ts';

export function digestOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/**
 * Whether a listed input is known to hold these bytes. Under KMS an ETag says nothing of them, so an upload
 * carries their digest. The function copies that to the report, since a submitter need not be able to read inputs.
 */
export async function isUnchanged(
  connection: Connection,
  input: ListedObject,
  bytes: Uint8Array,
  digest: string,
): Promise<boolean> {
  if (input.size !== bytes.length) return false;
  if (input.etag === plainEtagOf(bytes)) return true;
  // Whatever else keeps an object from being read, to upload the file again is safe.
  const report = await connection.outputs.head(reportKeyOf(input.key)).catch(rethrowIfFatal);
  if (report?.metadata[INPUT_ETAG] === input.etag && report.metadata[INPUT_SHA256]) {
    return report.metadata[INPUT_SHA256] === digest;
  }
  const head = await connection.inputs.head(input.key).catch(rethrowIfFatal);
  return head?.etag === input.etag && head.metadata[INPUT_SHA256] === digest;
}
