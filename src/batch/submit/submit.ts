/**
 * A batch from end to end: upload, wait, download. Every file gets exactly one outcome.
 *
 * There is no state beside the buckets, so running it again after an interruption finishes the job.
 */
import pMap from 'p-map';
import { describeError } from '../../base/describe-error.ts';
import type { InputFile } from '../../files/entry.ts';
import type { OutFolder } from '../../files/out-folder.ts';
import { InputError } from '../../format/input-error.ts';
import { INPUT_SHA256 } from '../../pipeline/bucket.ts';
import { findKeyProblem, reportKeyOf } from '../../pipeline/keys.ts';
import type { Connection } from '../connect/connection.ts';
import { commandOn, fullPrefix, hasInputSuffix, type Target } from '../connect/target.ts';
import { rethrowIfFatal } from '../failures/errors.ts';
import { waitForResults } from '../wait.ts';
import { Collector } from './collector.ts';
import { type FileOutcome, finishWithoutResult } from './outcomes.ts';
import { Retrigger } from './retrigger.ts';
import { RetriggerSchedule } from './retrigger-schedule.ts';
import { digestOf, isUnchanged } from './uploads.ts';

export interface Batch {
  readonly files: readonly InputFile[];
  /** A file's key is the pipeline's prefix, then this, then the file's name. */
  readonly prefix: string;
  readonly out: OutFolder;
  /** Called when a file is in the bucket, or has failed to get there. */
  readonly onSent?: () => void;
  readonly onOutcome?: (outcome: FileOutcome) => void;
}

/** Returns the outcomes in the order of the files. @throws FatalError */
export async function submit(connection: Connection, batch: Batch): Promise<FileOutcome[]> {
  const { target, inputs, outputs, clock, concurrency, timeoutMs, denials } = connection;
  const { files, out } = batch;
  const prefix = fullPrefix(target, batch.prefix);
  const finished = new Map<InputFile, FileOutcome>();
  const record = (outcome: FileOutcome): void => {
    finished.set(outcome.file, outcome);
    batch.onOutcome?.(outcome);
  };
  const collector = new Collector(connection, prefix, out, record);
  const retrigger = new Retrigger(connection, collector);
  const keys = files.map(({ name }) => prefix + name).filter((key) => !whyNoResult(target, key));
  const uploaded = await inputs.find(prefix, keys);
  const reported = await outputs.find(prefix, keys.map(reportKeyOf));
  /** An earlier run left some input without a result, so its event is long overdue. */
  let overdue = false;

  /** Uploads a file, unless the bucket holds it already. */
  const send = async (file: InputFile): Promise<void> => {
    const key = prefix + file.name;
    const [stored, oldReport] = [uploaded.get(key), reported.get(reportKeyOf(key))];
    try {
      const problem = whyNoResult(target, key);
      if (problem) throw new Error(problem);
      const bytes = await file.read();
      const digest = digestOf(bytes);
      const unchanged = stored !== undefined && (await isUnchanged(connection, stored, bytes, digest));
      // A stack that is gone gets no upload, but the results that it left can still be fetched.
      if (!unchanged) await retrigger.canInvoke();
      const etag = unchanged ? stored.etag : await inputs.upload(key, bytes, { [INPUT_SHA256]: digest });
      const item = {
        file,
        key,
        reportKey: reportKeyOf(key),
        digest,
        etag,
        size: bytes.length,
        oldReport,
        retriggers: 0,
      };
      collector.pending.add(item);
      if (unchanged) await collector.collect(item, oldReport);
      if (unchanged && collector.pending.has(item)) overdue = true;
    } catch (error) {
      rethrowIfFatal(error);
      const status = error instanceof InputError ? 'rejected' : 'failed';
      record(await finishWithoutResult(out, { file, status, detail: describeError(error) }));
    }
    batch.onSent?.();
  };
  const firstUploadAt = clock.now();
  await pMap(files, send, { concurrency });

  if (collector.pending.size > 0) {
    const probeAtOnce = (await retrigger.canInvoke()) && overdue;
    const schedule = new RetriggerSchedule(firstUploadAt, clock.now(), timeoutMs, probeAtOnce);
    await waitForResults(
      connection,
      () => collector.poll(),
      (pause) => retrigger.runDue(schedule, pause),
    );
  }
  if (collector.pending.size > 0) {
    await collector.giveUp(
      (await retrigger.canInvoke())
        ? 'no result yet, though the function exists: it is throttled or failing; see its log, and submit again'
        : `no result yet: the pipeline is throttled, failing or destroyed; see "${commandOn(target, 'status')}", and submit again`,
    );
  }
  const outcomes = files.flatMap((file) => finished.get(file) ?? []);
  if (!outcomes.some(({ status }) => status === 'solved')) denials.throwIfAlwaysDenied();
  return outcomes;
}

function whyNoResult(target: Target, key: string): string | undefined {
  if (hasInputSuffix(target, key)) return findKeyProblem(key);
  return `not uploaded: only a name that ends in "${target.inputSuffix}" triggers this pipeline`;
}
