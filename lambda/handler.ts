/** The Lambda function: an S3 event in, one job for each record. */
import { S3Client } from '@aws-sdk/client-s3';
import type { Context } from 'aws-lambda';
import { printable } from '../src/base/text.ts';
import { Bucket } from '../src/pipeline/bucket.ts';
import { describeWithCall } from '../src/pipeline/failed-call.ts';
import { functionBackoff } from '../src/pipeline/function-backoff.ts';
import { runJob } from '../src/pipeline/job.ts';
import { readRecord, recordsOf, type Upload, type UploadEvent } from './event.ts';
import { JobLog } from './log.ts';

/** Enough for the largest file at a few megabytes a second. */
const MAX_ATTEMPT_MS = 20_000;

const s3 = new S3Client({
  // Jobs have a retry policy of their own.
  maxAttempts: 1,
  // Another endpoint seldom has a host name for each bucket.
  forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL),
});

/** Throws, after trying every record, if any is left without a result. Lambda then retries the event. */
export async function handler(event: UploadEvent, context: Context): Promise<void> {
  const outputBucket = process.env.OUTPUT_BUCKET;
  if (!outputBucket) throw new Error('OUTPUT_BUCKET is not set');
  const records = recordsOf(event);
  if (!records) {
    const error = new Error('not an S3 event: it has no Records');
    new JobLog(context).failed(undefined, error);
    throw error;
  }

  const remainingMs = (): number => context.getRemainingTimeInMillis();
  // An attempt that stalls gets half of what is left, so there is always time for another, and for the log.
  const bucket = (name: string): Bucket => new Bucket(s3, name, () => Math.min(MAX_ATTEMPT_MS, remainingMs() / 2));
  const outputs = bucket(outputBucket);
  const shared = process.env.SHARED_BUCKETS?.split(',') ?? [];
  const sharing = { sharesInputs: shared.includes('input'), sharesOutputs: shared.includes('output') };

  const failures: string[] = [];
  for (const record of records) {
    const log = new JobLog(context);
    const retry = functionBackoff(remainingMs, () => log.countRetry());
    let upload: Upload | undefined;
    try {
      upload = readRecord(record);
      const result = await runJob({ inputs: bucket(upload.bucket), outputs, key: upload.key, retry, ...sharing });
      if (result) log.finished(upload, result);
      else log.skipped(upload);
    } catch (error) {
      log.failed(upload, error);
      failures.push(`${printable(upload?.key ?? 'a record')}: ${describeWithCall(error)}`);
    }
  }
  if (failures.length > 0) throw new Error(failures.join('; '));
}
