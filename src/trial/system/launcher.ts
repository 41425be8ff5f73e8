/** What running a program needs of the operating system. unix.ts and windows.ts each supply it. */
import type { ChildProcess } from 'node:child_process';
import { orUndefined } from '../../base/blame.ts';
import { codeOf } from '../../base/describe-error.ts';

/** As judges count it. */
export const MEGABYTE = 2 ** 20;
/** A killed process can be stuck in the kernel, and is not awaited for ever. */
const KILL_TIMEOUT_MS = 5000;

/** Standard input, output and error. */
export type Stdio = (number | 'pipe')[];

export interface Launcher {
  /** A sentence for each limit that this system cannot apply. */
  readonly warnings: readonly string[];
  /** One program runs at a time. If it cannot be started, the root has no `pid`, and emits the error. */
  start(stdio: Stdio): ProcessTree;
  /** Names the cap of this machine that may have caused a crash, if one may. `text` is the crash, and what was printed. */
  capBehind(exit: Exit, text: string): string | undefined;
}

/** A running program, and all that it starts. */
export interface ProcessTree {
  readonly root: ChildProcess;
  sample(): Sample;
  /** Synchronous, so that it can be the last thing that this process does. */
  kill(): void;
  /** Frees what the run held. Called once, after the root has ended. @throws MachineError */
  close(): Exit;
}

export interface Sample {
  /** The resident memory, at the highest that can be told now. 0 if none can. */
  readonly bytes: number;
  /** None if the system does not tell. */
  readonly threads: readonly ThreadTimes[];
}

export interface ThreadTimes {
  readonly id: number;
  /** Seconds on a core. */
  readonly ran: number;
  /** Seconds in the queue for one. */
  readonly waited: number;
  /** Whether it is in either place now. */
  readonly isRunnable: boolean;
}

export interface Exit {
  /** Such as "exit code 1". Undefined after exit code 0. */
  readonly crash?: string;
  /** What the system counted, or 0. */
  readonly peakBytes: number;
  /** The memory that was first used in this run, where the system tells. Shared libraries add little to it. */
  readonly touchedBytes?: number;
}

/** A process may start another between being listed and being killed, so this goes on until it finds none. */
export function killAll(list: () => number[]): void {
  const deadline = performance.now() + KILL_TIMEOUT_MS;
  while (list().filter(kill).length > 0 && performance.now() < deadline);
}

/** False if there is no such process, or it is not ours to kill. */
export function kill(pid: number): boolean {
  return (
    orUndefined(
      () => process.kill(pid, 'SIGKILL'),
      (error) => ['ESRCH', 'EPERM'].includes(codeOf(error)),
    ) ?? false
  );
}
