/** Reads what the output bucket holds for an input, and trusts it only if all of it is of that version. */
import { MAX_FILE_BYTES } from '../format/limits.ts';
import type { Bucket, ListedObject, ObjectHead } from '../pipeline/bucket.ts';
import { answerKeyOf, INPUT_ETAG, reportKeyOf } from '../pipeline/keys.ts';
import { type Report, readReport } from '../pipeline/report.ts';
import type { Result } from '../pipeline/result.ts';
import { RefusedError } from './failures/errors.ts';

interface Outdated {
  /** The ETag of a report that is of another version. */
  readonly outdated?: string;
}

/** `result` is present once the report and the answer are both of the input with this ETag. */
export async function fetchResult(outputs: Bucket, key: string, etag: string): Promise<{ result?: Result } & Outdated> {
  const { report, outdated } = await fetchReport(outputs, key, etag);
  if (!report) return { outdated };
  if (report.status === 'rejected') return { result: { report } };
  const answer = await outputs.read(answerKeyOf(key), MAX_FILE_BYTES);
  return answer?.bytes && isMadeFrom(answer, etag) ? { result: { report, answer: answer.bytes } } : {};
}

export async function fetchReport(outputs: Bucket, key: string, etag: string): Promise<{ report?: Report } & Outdated> {
  const stored = await outputs.read(reportKeyOf(key), MAX_FILE_BYTES);
  const report = stored?.bytes && readReport(stored.bytes);
  return report?.input.etag === etag ? { report } : { outdated: stored?.etag };
}

export async function hasAnswer(outputs: Bucket, key: string, etag: string): Promise<boolean> {
  const answerKey = answerKeyOf(key);
  // A HEAD that is refused has no body to say why. A GET has.
  const answer = await outputs
    .head(answerKey)
    .catch((error: unknown) => (error instanceof RefusedError ? outputs.read(answerKey, 0) : Promise.reject(error)));
  return answer !== undefined && isMadeFrom(answer, etag);
}

/** An object that is written again has the same ETag, so its time counts too. */
export function isSameVersion(one: ListedObject | undefined, other: ListedObject | undefined): boolean {
  return one?.etag === other?.etag && one?.modified === other?.modified;
}

function isMadeFrom(answer: ObjectHead, etag: string): boolean {
  return answer.metadata[INPUT_ETAG] === etag;
}
