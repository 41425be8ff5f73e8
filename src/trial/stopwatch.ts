/** A program's time is that on the clock, less what the program has waited for a core. */
import { availableParallelism } from 'node:os';
import type { ThreadTimes } from './system/launcher.ts';
import type { Verdict } from './verdict.ts';

/** A run is given up once it has lost this long to the load, or ten times its limit if that is more. */
const MAX_WAIT_SECONDS = 60;

export class Stopwatch {
  private readonly started = performance.now();
  private readonly cores = availableParallelism();
  /** The last that was seen of each thread, so that those which have ended still count. */
  private readonly threads = new Map<number, ThreadTimes>();
  private ran = 0;
  private waited = 0;
  /** The least time that the work so far would take on an idle machine. Threads that wait for each other gain nothing. */
  private least = 0;
  /** The system counts a wait only when it ends. */
  private hasUncountedWait = false;

  sample(live: readonly ThreadTimes[]): void {
    this.hasUncountedWait = false;
    for (const thread of live) {
      const before = this.threads.get(thread.id) ?? { ran: 0, waited: 0 };
      this.threads.set(thread.id, thread);
      this.ran += thread.ran - before.ran;
      this.waited += thread.waited - before.waited;
      this.least = Math.max(this.least, thread.ran, this.ran / this.cores);
      if (thread.isRunnable && thread.ran === before.ran) this.hasUncountedWait = true;
    }
  }

  seconds(): number {
    return Math.max(this.least, this.elapsed() - this.waited);
  }

  /** Why the program must be stopped, if it must. */
  verdict(limit: number): Verdict | undefined {
    const certain = this.hasUncountedWait ? this.least : this.seconds();
    if (certain >= limit) return { verdict: 'time limit', message: `stopped after ${limit} s` };
    const patience = Math.max(MAX_WAIT_SECONDS, 10 * limit);
    if (this.elapsed() - certain < patience) return undefined;
    return { verdict: 'fault', message: `the machine's load is too high: the program waited ${patience} s for a core` };
  }

  private elapsed(): number {
    return (performance.now() - this.started) / 1000;
  }
}
