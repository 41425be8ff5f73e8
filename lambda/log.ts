/** One JSON line a job. A finished job's line carries its metrics too, in CloudWatch's embedded metric format. */
import { Logger, LogLevelThreshold } from '@aws-lambda-powertools/logger';
import type { Context } from 'aws-lambda';
import { describeWithCall } from '../src/pipeline/failed-call.ts';
import type { JobResult } from '../src/pipeline/job.ts';
import type { Upload } from './event.ts';

const SERVICE = 'highway2';
const UNITS: Record<string, string> = { Solved: 'Count', Rejected: 'Count', SolveTime: 'Milliseconds' };
/** Causes can form a ring. */
const MAX_CAUSES = 5;

const logger = new Logger({ serviceName: SERVICE });

export class JobLog {
  private readonly context: Context;
  private readonly start = performance.now();
  private retries = 0;

  constructor(context: Context) {
    this.context = context;
  }

  countRetry(): void {
    this.retries++;
  }

  finished(upload: Upload, { report, rounds, solveMs }: JobResult): void {
    const solved = report.status === 'solved';
    const metrics = this.embed(
      solved ? { Solved: 1, Rejected: 0, SolveTime: Number(solveMs.toFixed(3)) } : { Solved: 0, Rejected: 1 },
    );
    logger.info('job', {
      ...this.common(report.status, upload),
      etag: report.input.etag,
      size: report.input.size,
      ...(solved ? { n: report.n, m: report.m, q: report.q, k: report.k } : { code: report.error.code }),
      rounds,
      ...metrics,
    });
    if (logger.level > LogLevelThreshold.INFO) writeAtAnyLevel(metrics);
  }

  skipped(upload: Upload): void {
    logger.info('job', { ...this.common('skipped', upload), reason: 'deleted, or a folder marker' });
  }

  failed(upload: Upload | undefined, error: unknown): void {
    logger.error('job', { ...this.common('failed', upload), reason: describeWithCall(error), ...traceOf(error) });
  }

  private common(status: string, upload: Upload | undefined): Record<string, unknown> {
    return {
      status,
      bucket: upload?.bucket,
      key: upload?.key,
      durationMs: Math.round(performance.now() - this.start),
      retries: this.retries || undefined,
      requestId: this.context.awsRequestId,
    };
  }

  /** The fields that make metrics of `values`. The line must also have the dimension `service`. */
  private embed(values: Record<string, number>): object {
    const Metrics = Object.keys(values).map((Name) => ({ Name, Unit: UNITS[Name] }));
    const CloudWatchMetrics = [{ Namespace: 'Highway2', Dimensions: [['service', 'FunctionName']], Metrics }];
    const FunctionName = this.context.functionName ?? 'unknown';
    return { _aws: { Timestamp: Date.now(), CloudWatchMetrics }, FunctionName, ...values };
  }
}

/** The stack of an error and those of its causes. Its other fields stay out: S3's errors can quote a session token. */
function traceOf(error: unknown, depth: number = 0): object {
  if (!(error instanceof Error)) return { stack: String(error) };
  const hasCause = error.cause !== undefined && depth < MAX_CAUSES;
  return { stack: error.stack, cause: hasCause ? traceOf(error.cause, depth + 1) : undefined };
}

/** Lambda drops lines below the function's level, and takes one without a level and a timestamp for INFO. */
function writeAtAnyLevel(metrics: object): void {
  const level = process.env.AWS_LAMBDA_LOG_LEVEL ?? 'INFO';
  const line = { level, message: 'metrics', timestamp: new Date(), service: SERVICE, ...metrics };
  process.stdout.write(`${JSON.stringify(line)}\n`);
}
