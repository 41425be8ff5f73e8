/**
 * One job: bring the outputs of a key in line with its input.
 *
 * Events come at least once and in any order, so a job reads the current object, publishes, and then
 * checks the object again. Whoever writes last has either seen its input still current after writing, or
 * starts another round. That is why no stale answer survives, with no lock and no table. A job never skips
 * work because a report looks current: an interrupted job may have left an older answer beside it.
 */
import { httpStatusOf } from '../base/describe-error.ts';
import { MAX_FILE_BYTES } from '../format/limits.ts';
import { type Bucket, INPUT_SHA256, type Metadata } from './bucket.ts';
import { failedIn } from './failed-call.ts';
import type { Retry } from './function-backoff.ts';
import { answerKeyOf, findKeyProblem, INPUT_ETAG, isFolderMarker, reportKeyOf } from './keys.ts';
import { type Report, writeReport } from './report.ts';
import { type Result, resultOf } from './result.ts';

const MAX_ROUNDS = 4;
/** For 15 minutes after versioning is first turned on, S3 may answer 404 for an object that it has. */
const MISSES_BEFORE_DELETED = 4;

export interface Job {
  readonly inputs: Bucket;
  readonly outputs: Bucket;
  readonly key: string;
  readonly retry: Retry;
}

export interface JobResult {
  readonly report: Report;
  readonly rounds: number;
  readonly solveMs: number;
}

/** Undefined if the key holds no input. Bad input is a result; only a job with no stored result throws. */
export async function runJob(job: Job): Promise<JobResult | undefined> {
  const { inputs, outputs, key } = job;
  if (inputs.name === outputs.name) {
    throw new Error('the output bucket must not be the input bucket, or every answer would start another job');
  }
  const keyProblem = findKeyProblem(key);
  if (keyProblem) throw new Error(keyProblem);

  for (let rounds = 1; rounds <= MAX_ROUNDS; rounds++) {
    const input = await unlessDeleted(job, 'GetObject', () => inputs.read(key, MAX_FILE_BYTES));
    if (!input || isFolderMarker(key, input.size)) return undefined;
    const start = performance.now();
    const result = resultOf({ key, etag: input.etag, size: input.size }, input.bytes);
    const solveMs = performance.now() - start;
    await publish(job, result, input.metadata);
    const current = await unlessDeleted(job, 'HeadObject', () => inputs.head(key));
    if (!current || current.etag === input.etag) return { report: result.report, rounds, solveMs };
  }
  throw new Error(`the input changed during each of ${MAX_ROUNDS} rounds`);
}

/**
 * Requests the input, with retries. Undefined means that it is deleted: several requests missed it, and a
 * listing lacks it too. A miss is a 404, or the 403 that S3 may give instead to a role that lists only a prefix.
 */
function unlessDeleted<T>(
  { inputs, key, retry }: Job,
  operation: string,
  request: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const missed = (words: string): unknown => failedIn({ operation, bucket: inputs.name, key }, new Error(words));
  let misses = 0;
  return retry(async () => {
    const found = await request().catch(async (error: Error) => {
      if (httpStatusOf(error) !== 403 || (await inputs.lists(key))) throw error;
      return undefined;
    });
    if (found) return found;
    if (++misses < MISSES_BEFORE_DELETED) throw missed('S3 does not find the input');
    if (await inputs.lists(key)) throw missed('S3 lists the input, but answers 404 for it');
    return undefined;
  });
}

/** The report goes last, so whoever sees it can count on the answer having been written or deleted. */
async function publish(
  { outputs, key, retry }: Job,
  { report, answer }: Result,
  inputMetadata: Metadata,
): Promise<void> {
  const metadata = { [INPUT_ETAG]: report.input.etag };
  const answerKey = answerKeyOf(key);
  await retry(() => (answer ? outputs.write(answerKey, answer, 'text/plain', metadata) : outputs.remove(answerKey)));
  // Any uploader can set the digest, and it goes into a header, so only a well-formed one is copied.
  const sha256 = inputMetadata[INPUT_SHA256];
  const reportMetadata = /^[\da-f]{64}$/.test(sha256) ? { ...metadata, [INPUT_SHA256]: sha256 } : metadata;
  await retry(() => outputs.write(reportKeyOf(key), writeReport(report), 'application/json', reportMetadata));
}
