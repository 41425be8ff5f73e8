/** Reads the little that a job needs from an S3 event, and checks nothing else. */
import type { S3EventRecord } from 'aws-lambda';
import type { Job } from '../src/pipeline/job.ts';
import { decodeKey } from '../src/pipeline/keys.ts';

/** S3 may give a false 404 for this long after versioning is first turned on. */
const FRESH_MS = 15 * 60_000;

/** `s3:TestEvent` has no records. */
export interface UploadEvent {
  readonly Records?: readonly S3EventRecord[];
}

export interface Upload extends Job {
  readonly bucket: string;
}

export function readRecord(record: S3EventRecord): Upload {
  const bucket: unknown = record?.s3?.bucket?.name;
  const key: unknown = record?.s3?.object?.key;
  if (typeof bucket !== 'string' || typeof key !== 'string' || key === '') {
    throw new Error('the record names no S3 bucket and key');
  }
  // The batch client's own events have no time, and so are not fresh: it repeats them itself.
  return { bucket, key: decodeKey(key), fresh: Date.now() - Date.parse(record.eventTime) < FRESH_MS };
}
