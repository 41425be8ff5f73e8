/**
 * A batch from end to end: upload, wait, download. Every file ends in exactly one verdict.
 *
 * There is no state beside the buckets, so running it again after an interruption finishes the job.
 */
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import type { InputFile } from '../files/entry.ts';
import type { OutFolder } from '../files/out-folder.ts';
import { reviewResult, saveResult } from '../files/results.ts';
import { describeError } from '../format/describe-error.ts';
import { InputError } from '../format/input-error.ts';
import { printable } from '../format/text.ts';
import { findKeyProblem, reportKeyOf } from '../pipeline/keys.ts';
import type { BatchBucket } from './batch-bucket.ts';
import type { Connection } from './connection.ts';
import { persist, SetupError } from './faults.ts';
import { fetchResult } from './stored-result.ts';

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;

export interface Verdict {
  readonly file: InputFile;
  readonly status: 'solved' | 'rejected' | 'timed out' | 'failed';
  /** k, or what went wrong, as one printable line. */
  readonly detail: string;
}

export interface Listener {
  /** A file is in the bucket, or has been refused. */
  sent(): void;
  decided(verdict: Verdict): void;
}

export interface Batch {
  readonly files: readonly InputFile[];
  /** Put before each file's name to make its key. */
  readonly prefix: string;
  readonly out: OutFolder;
  readonly listener: Listener;
}

interface Pending {
  readonly file: InputFile;
  readonly key: string;
  readonly etag: string;
  /** The ETag of a report that turned out to be of another version, and need not be fetched again. */
  outdated?: string;
  /** The latest fault in fetching the result. */
  fault?: string;
}

/** Returns the verdicts in the order of the files. @throws SetupError */
export function submit(connection: Connection, batch: Batch): Promise<Verdict[]> {
  return new Submission(connection, batch).run();
}

class Submission {
  private readonly connection: Connection;
  private readonly batch: Batch;
  private readonly pending = new Set<Pending>();
  private readonly verdicts = new Map<InputFile, Verdict>();

  constructor(connection: Connection, batch: Batch) {
    this.connection = connection;
    this.batch = batch;
  }

  async run(): Promise<Verdict[]> {
    const { inputs, outputs } = this.connection;
    const { files, prefix } = this.batch;
    const keys = files.map(({ name }) => prefix + name).filter((key) => !findKeyProblem(key));
    const uploaded = await this.find(inputs, keys);
    const reported = await this.find(outputs, keys.map(reportKeyOf));
    await this.forEach(files, (file) => {
      const key = prefix + file.name;
      return this.send(file, key, reported.has(reportKeyOf(key)) ? uploaded.get(key) : undefined);
    });
    await this.wait();
    await this.giveUp();
    return files.flatMap((file) => this.verdicts.get(file) ?? []);
  }

  /** Uploads a file, unless the buckets already hold it and its result. `earlier` is the ETag they hold. */
  private async send(file: InputFile, key: string, earlier: string | undefined): Promise<void> {
    const { target, inputs } = this.connection;
    try {
      const keyProblem = findKeyProblem(key);
      if (keyProblem) throw new Error(keyProblem);
      const bytes = await file.read();
      // An ETag is not always an MD5. When it is not, the file is simply uploaded again.
      const unchanged = earlier !== undefined && earlier === createHash('md5').update(bytes).digest('hex');
      if (!unchanged || !(await this.collect({ file, key, etag: earlier }))) {
        const etag = await persist(target, 's3:PutObject', inputs.name, () => inputs.upload(key, bytes));
        this.pending.add({ file, key, etag });
      }
    } catch (error) {
      if (error instanceof SetupError) throw error;
      await this.abandon(file, error instanceof InputError ? 'rejected' : 'failed', describeError(error));
    }
    this.batch.listener.sent();
  }

  /** Each tick lists the reports, a thousand to a request, and fetches only those that are new. */
  private async wait(): Promise<void> {
    let lastProgress = performance.now();
    let pause = FIRST_PAUSE_MS;
    while (this.pending.size > 0) {
      const waiting = [...this.pending];
      const keys = waiting.map(({ key }) => reportKeyOf(key));
      const reports = await this.find(this.connection.outputs, keys).catch(unlessSetupError);
      await this.forEach(waiting, async (item) => {
        const report = reports?.get(reportKeyOf(item.key));
        if (report === undefined || report === item.outdated) return;
        if (await this.collect(item)) this.pending.delete(item);
      });

      if (this.pending.size < waiting.length) {
        lastProgress = performance.now();
        pause = FIRST_PAUSE_MS;
      }
      const left = lastProgress + this.connection.timeoutMs - performance.now();
      if (this.pending.size === 0 || left <= 0) return;
      pause = Math.min(2 * pause, LONGEST_PAUSE_MS);
      await sleep(Math.min(pause, left));
    }
  }

  /** Saves the result of an upload, if it is there. */
  private async collect(item: Pending): Promise<boolean> {
    const { file, key, etag } = item;
    const fetched = await fetchResult(this.connection, key, etag).catch((error: unknown) => {
      item.fault = describeError(error);
      return unlessSetupError(error);
    });
    item.outdated = fetched?.outdated;
    if (!fetched?.result) return false;

    const { report } = fetched.result;
    try {
      await saveResult(this.batch.out, file, fetched.result);
    } catch (error) {
      await this.abandon(file, 'failed', `cannot save the result: ${describeError(error)}`);
      return true;
    }
    this.decide(file, report.status, report.status === 'solved' ? `k = ${report.k}` : printable(report.error.message));
    return true;
  }

  private async giveUp(): Promise<void> {
    const waiting = [...this.pending];
    const keys = waiting.map(({ key }) => key);
    const current = await this.find(this.connection.inputs, keys).catch(unlessSetupError);
    for (const { file, key, etag, fault } of waiting) {
      let reason = 'no result yet; submit again, or see "highway2 status"';
      if (fault) reason = `cannot fetch the result: ${fault}`;
      if (current && current.get(key) !== etag) reason = 'someone replaced or deleted the input; use another --prefix';
      await this.abandon(file, 'timed out', reason, etag);
    }
  }

  /** Ends a file with no result. What an earlier run saved for it stays only if it is still right. */
  private async abandon(file: InputFile, status: Verdict['status'], detail: string, etag?: string): Promise<void> {
    const problem = await reviewResult(this.batch.out, file, etag).catch(
      (error: unknown) => `cannot set an earlier result aside: ${describeError(error)}`,
    );
    this.decide(file, status, problem ? `${detail}; ${problem}` : detail);
  }

  private decide(file: InputFile, status: Verdict['status'], detail: string): void {
    const verdict = { file, status, detail };
    this.verdicts.set(file, verdict);
    this.batch.listener.decided(verdict);
  }

  private find(bucket: BatchBucket, keys: readonly string[]): Promise<Map<string, string>> {
    return persist(this.connection.target, 's3:ListBucket', bucket.name, () => bucket.find(this.batch.prefix, keys));
  }

  private async forEach<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
    await pMap(items, work, { concurrency: this.connection.concurrency });
  }
}

/** For a request that the next tick repeats anyway. */
function unlessSetupError(error: unknown): undefined {
  if (error instanceof SetupError) throw error;
  return undefined;
}
