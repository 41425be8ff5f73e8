/** The files of a batch that are in the bucket and have no outcome yet, and the saving of their results. */
import pMap from 'p-map';
import { describeError } from '../../base/describe-error.ts';
import type { InputFile } from '../../files/entry.ts';
import type { OutFolder } from '../../files/out-folder.ts';
import type { ListedObject } from '../../pipeline/bucket.ts';
import type { Connection } from '../connect/connection.ts';
import { RefusedError, rethrowIfFatal } from '../failures/errors.ts';
import { fetchResult, isSameVersion } from '../stored-result.ts';
import type { Poll } from '../wait.ts';
import { type FileOutcome, finishWithoutResult, finishWithResult } from './outcomes.ts';

const REPLACED = 'someone replaced or deleted the input; use another --prefix';

export interface Pending {
  readonly file: InputFile;
  readonly key: string;
  readonly reportKey: string;
  readonly size: number;
  readonly digest: string;
  /** Under KMS, each upload of the same bytes gets another. */
  etag: string;
  /** The report that was there before this run. */
  readonly oldReport: ListedObject | undefined;
  /** A report that is outdated or unreadable, and need not be fetched again. */
  ignoredReport?: ListedObject;
  retriggers: number;
  lastError?: string;
}

export class Collector {
  readonly pending = new Set<Pending>();

  private readonly connection: Connection;
  private readonly prefix: string;
  private readonly out: OutFolder;
  private readonly record: (outcome: FileOutcome) => void;

  /** Every key starts with `prefix`. `record` gets the one outcome of each file that leaves `pending`. */
  constructor(connection: Connection, prefix: string, out: OutFolder, record: (outcome: FileOutcome) => void) {
    this.connection = connection;
    this.prefix = prefix;
    this.out = out;
    this.record = record;
  }

  /** Lists the reports, a thousand to a request, and fetches only those that are new. */
  async poll(): Promise<Poll<Pending>> {
    const { outputs, concurrency } = this.connection;
    const waiting = [...this.pending];
    const keys = waiting.map(({ reportKey }) => reportKey);
    const reports = await outputs.find(this.prefix, keys);
    const listed = waiting.filter(({ reportKey }) => reports.has(reportKey));
    await pMap(listed, (item) => this.collect(item, reports.get(item.reportKey)), { concurrency });
    return { ended: listed.filter((item) => !this.pending.has(item)), waiting: this.pending.size };
  }

  /** Saves the result of an upload, if `report` is its own and the answer is there too. */
  async collect(item: Pending, report: ListedObject | undefined): Promise<void> {
    if (!report || isSameVersion(report, item.ignoredReport)) return;
    try {
      const { result, outdated } = await fetchResult(this.connection.outputs, item.key, item.etag);
      item.lastError = undefined;
      if (outdated === report.etag) item.ignoredReport = report;
      if (result && this.pending.delete(item)) this.record(await finishWithResult(this.out, item.file, result));
    } catch (error) {
      rethrowIfFatal(error);
      item.lastError = `cannot fetch the result: ${describeError(error)}`;
      if (!(error instanceof RefusedError)) return;
      // An old result may be archived, or under another KMS key. The one that replaces it need not be.
      if (isSameVersion(report, item.oldReport)) item.ignoredReport = report;
      else await this.fail(item, 'failed', item.lastError);
    }
  }

  /** Ends every file that is still pending. `reason` is for those that have no better one. */
  async giveUp(reason: string): Promise<void> {
    const inputs = await this.failReplaced([...this.pending]);
    for (const item of this.pending) {
      await this.fail(item, 'timed out', item.lastError ?? reason, inputs.get(item.key)?.modified);
    }
  }

  /** Ends those `items` whose input is not their upload any more, so that no result can come. Returns the listing. */
  async failReplaced(items: readonly Pending[]): Promise<Map<string, ListedObject>> {
    const keys = items.map(({ key }) => key);
    const inputs = await this.connection.inputs.find(this.prefix, keys);
    for (const item of items) {
      if (inputs.get(item.key)?.etag !== item.etag) await this.fail(item, 'failed', REPLACED);
    }
    return inputs;
  }

  private async fail(item: Pending, status: FileOutcome['status'], detail: string, uploaded?: number): Promise<void> {
    this.pending.delete(item);
    this.record(await finishWithoutResult(this.out, { file: item.file, status, detail, uploaded }, item.etag));
  }
}
