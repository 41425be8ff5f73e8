/**
 * One job: bring the outputs of a key in line with its input.
 *
 * Events come at least once and in any order, so a job reads the current object, publishes, and then
 * checks the object again. Whoever writes last has either seen its input still current after writing, or
 * starts another round. That is why no stale answer survives, with no lock and no table. A job never skips
 * work because a report looks current: an interrupted job may have left an older answer beside it.
 */
import { MAX_FILE_BYTES } from '../format/limits.ts';
import { type Bucket, rethrowUnlessMissing } from './bucket.ts';
import { failedIn } from './failed-call.ts';
import { findKeyProblem, isFolderMarker } from './keys.ts';
import { type Destination, publish } from './publish.ts';
import type { Report } from './report.ts';
import { resultOf } from './result.ts';

const MAX_ROUNDS = 4;
/** For 15 minutes after versioning is first turned on, S3 may answer 404 for an object that it has. */
const MISSES_BEFORE_DELETED = 4;

export interface Job extends Destination {
  readonly inputs: Bucket;
  /** Whether the input bucket was passed in, and so may hold files that a reader of reports must not see. */
  readonly sharesInputs?: boolean;
  readonly key: string;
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
    const result = resultOf({ key, etag: input.etag, size: input.size }, input.bytes, job.sharesInputs);
    const solveMs = performance.now() - start;
    await publish(job, result, input.metadata);
    const current = await unlessDeleted(job, 'HeadObject', () => inputs.head(key));
    if (!current || current.etag === input.etag) return { report: result.report, rounds, solveMs };
  }
  throw new Error(`the input changed during each of ${MAX_ROUNDS} rounds`);
}

/** Requests the input, with retries. Undefined means that it is deleted: several requests and a listing missed it. */
function unlessDeleted<T>(
  { inputs, key, retry }: Job,
  operation: string,
  request: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const missed = (words: string): unknown => failedIn({ operation, bucket: inputs.name, key }, new Error(words));
  let misses = 0;
  return retry(async () => {
    const found = await request().catch((error) => rethrowUnlessMissing(inputs, key, error));
    if (found) return found;
    if (++misses < MISSES_BEFORE_DELETED) throw missed('S3 does not find the input');
    if (await inputs.lists(key)) throw missed('S3 lists the input, but answers 404 for it');
    return undefined;
  });
}
