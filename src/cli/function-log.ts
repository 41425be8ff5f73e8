/** The way from an input that has no result to the cause, which is in the function's log. */
import { commandLine } from '../base/shell.ts';
import { signingProfileOf } from '../batch/connect/profile.ts';
import { originOf, type Target } from '../batch/connect/target.ts';
import { warn } from './io.ts';

/** A job's three attempts at the default timeout of two minutes, and Lambda's pauses of one and two between them. */
const RETRIES_MS = 9 * 60_000;
/** As long as the failure queue keeps an event. */
const LONGEST_WAIT = '14d';

/**
 * A line of the log may be about a failure if it holds any of these words. The first is a job's own status, and the
 * next three are Lambda's, for a job or a start. The rest are from "Task timed out", "Runtime.ExitError" and
 * "Runtime.OutOfMemory". `ERROR` is not among them, since it can be the level of a solved job's metrics.
 *
 * Any term but a plain word would need quotes, and Windows's shells mangle quotes within quotes.
 */
export const FAILURE_TERMS = ['failed', 'error', 'failure', 'timeout', 'timed', 'Error', 'OutOfMemory'];

/** In CloudWatch's syntax, where `?` makes a term one of several alternatives. */
export const FAILURE_FILTER = FAILURE_TERMS.map((term) => `?${term}`).join(' ');

interface Waiting {
  /** When the input was uploaded, as from `Date.now()`. */
  readonly uploaded?: number;
}

/** Whether one of the inputs has waited for so long that its job is not just being retried. */
export function isOverdue(inputs: readonly Waiting[]): boolean {
  return Date.now() - oldestUploadOf(inputs) > RETRIES_MS;
}

export function pointToLog(target: Target, inputs: readonly Waiting[]): void {
  const lead = 'If the function is failing, its log says why';
  if (target.local) warn(`${lead}: see the terminal that runs "npm run local".`);
  else if (!target.logGroup) warn(`${lead}: see the log group that the stack's output LogGroupName names.`);
  else {
    warn(`${lead}. With version 2 of the AWS CLI, run:`);
    warn(`  ${tailCommand(target, target.logGroup, oldestUploadOf(inputs))}`);
  }
}

/** Infinity if no time is known. */
function oldestUploadOf(inputs: readonly Waiting[]): number {
  return inputs.reduce((oldest, { uploaded = Infinity }) => Math.min(oldest, uploaded), Infinity);
}

function tailCommand(target: Target, logGroup: string, since: number): string {
  return commandLine(['aws', 'logs', 'tail', logGroup], {
    // A time, and not a span, so that the command still holds when it is pasted the next day.
    since: Number.isFinite(since) ? new Date(since).toISOString().replace(/\.\d+/, '') : LONGEST_WAIT,
    'filter-pattern': FAILURE_FILTER,
    region: target.region,
    // Also that of AWS_PROFILE, which in the AWS CLI would lose to keys in the environment.
    profile: signingProfileOf(target),
    'endpoint-url': originOf(target),
  });
}
