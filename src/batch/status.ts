/** What became of each input, from the two buckets alone. */
import pMap from 'p-map';
import { answerKeyOf, findKeyProblem, isFolderMarker, reportKeyOf } from '../pipeline/keys.ts';
import type { RejectedReport } from '../pipeline/report.ts';
import type { BatchBucket, Entry } from './batch-bucket.ts';
import type { Connection } from './connection.ts';
import { persist } from './faults.ts';
import { fetchReport, hasAnswer } from './stored-result.ts';

export type InputStatus = { readonly key: string } & (
  | { readonly status: 'solved'; readonly k: number; readonly answerKey: string }
  | { readonly status: 'rejected'; readonly error: RejectedReport['error'] }
  /** Something is stored for the key, but it is not the whole result of the current input. */
  | { readonly status: 'stale' }
  /** `reason` is set if a retry cannot help. */
  | { readonly status: 'unanswered'; readonly reason?: string }
);

export async function statusOf(connection: Connection, prefix: string): Promise<InputStatus[]> {
  const list = (bucket: BatchBucket, under: string): Promise<Entry[]> =>
    persist(connection.target, 's3:ListBucket', bucket.name, () => bucket.list(under));
  const inputs = (await list(connection.inputs, prefix)).filter(({ key, size }) => !isFolderMarker(key, size));
  // The answer of "a.in" is "a.out", which is not under the prefix "a.in".
  const outputs = new Set((await list(connection.outputs, prefix.replace(/\.in?$/, '.'))).map(({ key }) => key));
  return pMap(inputs, (input) => classify(connection, input, outputs), { concurrency: connection.concurrency });
}

async function classify(connection: Connection, { key, etag }: Entry, outputs: Set<string>): Promise<InputStatus> {
  const answerKey = answerKeyOf(key);
  const reported = outputs.has(reportKeyOf(key));
  const answered = outputs.has(answerKey);
  if (!reported && !answered) return { key, status: 'unanswered', reason: findKeyProblem(key) };
  const report = reported ? await fetchReport(connection, key, etag) : undefined;
  if (report?.status === 'rejected' && !answered) return { key, status: 'rejected', error: report.error };
  if (report?.status === 'solved' && (await hasAnswer(connection, key, etag))) {
    return { key, status: 'solved', k: report.k, answerKey };
  }
  return { key, status: 'stale' };
}
