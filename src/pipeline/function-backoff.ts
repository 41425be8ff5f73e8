/** The function's one retry policy. It goes by time, and covers a response's body, which the SDK's own does not. */
import pRetry from 'p-retry';
import { httpStatusOf } from '../base/describe-error.ts';

/** Runs an S3 call until it succeeds, fails for good, or runs out of time. */
export type Retry = <T>(call: () => Promise<T>) => Promise<T>;

const BACKOFF = { retries: Number.POSITIVE_INFINITY, minTimeout: 100, maxTimeout: 5000, randomize: true };

/** A call may retry for this share of the invocation's remaining time. The rest is for other records and the log. */
const TIME_SHARE = 3 / 4;

/** Errors with a 4xx status that the request did not cause. */
const TRANSIENT_4XX = /^(RequestTime|IncompleteBody|BadDigest|OperationAborted)|Throttling/;
/** The object changed, or went, after the look that gave a precondition. */
const LOST_RACE = /^(PreconditionFailed|ConditionalRequestConflict|NoSuchKey)$/;

export function functionBackoff(remainingMs: () => number, onRetry: () => void): Retry {
  return (call) =>
    pRetry(
      (attempt) => {
        if (attempt > 1) onRetry();
        return call();
      },
      {
        ...BACKOFF,
        maxRetryTime: Math.max(0, TIME_SHARE * remainingMs()),
        shouldRetry: ({ error }) => isTransient(error),
      },
    );
}

/** All but a redirect or a refusal: a 5xx, a stall, a lost connection, and a body that is cut or corrupt. */
function isTransient(error: Error): boolean {
  const status = httpStatusOf(error) ?? 0;
  return (
    status < 300 || status >= 500 || status === 429 || TRANSIENT_4XX.test(error.name) || LOST_RACE.test(error.name)
  );
}
