/** Polls for results until none is awaited, or none has come for `timeoutMs`. `submit` and `status --wait` share it. */
import { plural } from '../base/text.ts';
import type { ClientOptions } from './connect/connection.ts';

const FIRST_POLL_MS = 100;
const LONGEST_POLL_MS = 2000;

export interface Poll<T> {
  /** The inputs that got their result since the last poll. */
  readonly ended: readonly T[];
  /** How many still have none. */
  readonly waiting: number;
  /** The least time until the next poll, if this one was costly. */
  readonly restMs?: number;
}

export interface Pause<T> extends Poll<T> {
  /** The clock, less all the time spent in `onPause`: uploading again may be slow, but that is no silence. */
  readonly now: number;
  /** How long ago the last result came, on that clock. */
  readonly silentMs: number;
}

/** `onPause` runs after each poll but the last, and returns whether it triggered a job. */
export async function waitForResults<T>(
  { clock, timeoutMs }: Pick<ClientOptions, 'clock' | 'timeoutMs'>,
  poll: () => Promise<Poll<T>>,
  onPause: (pause: Pause<T>) => boolean | Promise<boolean>,
): Promise<void> {
  let pausedMs = 0;
  let lastResultAt = clock.now();
  let sleepMs = FIRST_POLL_MS;
  for (;;) {
    const { ended, waiting, restMs = 0 } = await poll();
    const polledAt = clock.now();
    const now = polledAt - pausedMs;
    if (ended.length > 0) lastResultAt = now;
    const silentMs = now - lastResultAt;
    if (waiting === 0 || silentMs >= timeoutMs) return;

    const triggered = await onPause({ ended, waiting, now, silentMs });
    pausedMs += clock.now() - polledAt;
    sleepMs = ended.length > 0 || triggered ? FIRST_POLL_MS : Math.min(2 * sleepMs, LONGEST_POLL_MS);
    await clock.sleep(Math.max(Math.min(sleepMs, timeoutMs / 10), Math.min(restMs, timeoutMs - silentMs)));
  }
}

/** Such as "Waiting for 3 results, none new in 30 s". */
export function describeSilence({ waiting, silentMs }: Pause<unknown>): string {
  return `Waiting for ${plural(waiting, 'result')}, none new in ${Math.round(silentMs / 1000)} s`;
}
