/** How a job stores its result. In a bucket that is the user's, it replaces and deletes only earlier results. */
import { type Bucket, INPUT_SHA256, type Metadata, type Precondition, rethrowUnlessMissing } from './bucket.ts';
import type { Retry } from './function-backoff.ts';
import { answerKeyOf, INPUT_ETAG, reportKeyOf } from './keys.ts';
import { writeReport } from './report.ts';
import type { Result } from './result.ts';

export interface Destination {
  readonly outputs: Bucket;
  /** Whether the output bucket was passed in, and so may hold the user's own objects. */
  readonly sharesOutputs?: boolean;
  readonly retry: Retry;
}

/** The report goes last, so whoever sees it can count on the answer having been written or deleted. */
export async function publish(to: Destination, { report, answer }: Result, inputMetadata: Metadata): Promise<void> {
  const { outputs } = to;
  const [answerKey, reportKey] = [answerKeyOf(report.input.key), reportKeyOf(report.input.key)];
  const metadata = { [INPUT_ETAG]: report.input.etag };
  await change(to, answerKey, async (precondition) => {
    if (answer) await outputs.write(answerKey, answer, 'text/plain', metadata, precondition);
    else if (!precondition.IfNoneMatch) await outputs.remove(answerKey, precondition);
  });
  // Any uploader can set the digest, and it goes into a header, so only a well-formed one is copied.
  const sha256 = inputMetadata[INPUT_SHA256];
  const reportMetadata = /^[\da-f]{64}$/.test(sha256) ? { ...metadata, [INPUT_SHA256]: sha256 } : metadata;
  await change(to, reportKey, (precondition) =>
    outputs.write(reportKey, writeReport(report), 'application/json', reportMetadata, precondition),
  );
}

/**
 * Makes the request, unless the key holds an object of the user's. If the key changes after the look at it, S3 refuses
 * the precondition, and the retry looks again.
 */
async function change(
  { outputs, sharesOutputs, retry }: Destination,
  key: string,
  request: (precondition: Precondition) => Promise<void>,
): Promise<void> {
  const changed = await retry(async () => {
    const precondition = sharesOutputs ? await preconditionFor(outputs, key) : {};
    if (precondition) await request(precondition);
    return precondition !== undefined;
  });
  if (!changed) {
    throw new Error(`s3://${outputs.name}/${key} is in the way, as the pipeline did not write it: move it, and retry`);
  }
}

/** Undefined if the key holds an object that is no result. Only a listing is trusted to say that it holds none. */
async function preconditionFor(outputs: Bucket, key: string): Promise<Precondition | undefined> {
  if (!(await outputs.lists(key))) return { IfNoneMatch: '*' };
  const head = await outputs.head(key).catch((error) => rethrowUnlessMissing(outputs, key, error));
  if (!head) throw new Error(`S3 lists s3://${outputs.name}/${key}, but answers 404 for it`);
  return head.metadata[INPUT_ETAG] ? { IfMatch: `"${head.etag}"` } : undefined;
}
