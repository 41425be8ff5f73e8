/** The processes of one run, their memory and their times, from Linux's /proc. Other systems show none. */
import { readdirSync, readFileSync } from 'node:fs';
import { anyError, orUndefined } from '../../base/blame.ts';
import type { ThreadTimes } from './launcher.ts';

/** The smallest that Linux has. */
const PAGE_BYTES = 4096;

interface Stat {
  readonly state: string;
  readonly session: number;
  /** The minor page faults of the descendants that have ended and been waited for. */
  readonly childFaults: number;
  /** In ticks since the system started. */
  readonly born: number;
}

export function hasProcfs(): boolean {
  return readStat(process.pid) !== undefined;
}

/** Whether `threadsOf` can be believed. Some kernels have no such file, and some fill it with zeros. */
export function countsWaits(): boolean {
  return /[1-9]/.test(read(process.pid, 'schedstat'));
}

/** The processes of runs that follow one another. */
export class ProcessTable {
  /** Those that are older than a run are most of the system's. They are older than the next too, so are read once. */
  private older = new Set<number>();

  /** Lists the live processes that are in the session of `leader`, or have `variable` in their environment. */
  lister(leader: number, variable: string): () => number[] {
    const born = readStat(leader)?.born;
    if (born === undefined) return () => [];
    return () => {
      const pids = idsIn('/proc');
      this.older = new Set(pids.filter((pid) => this.older.has(pid)));
      return pids.filter((pid) => {
        const stat = this.older.has(pid) ? undefined : readStat(pid);
        if (stat && stat.born < born) this.older.add(pid);
        if (!stat || /[ZX]/.test(stat.state) || stat.born < born) return false;
        return stat.session === leader || read(pid, 'environ').includes(variable);
      });
    };
  }
}

/** The most that one process has had resident since it started, in bytes. */
export function highWaterMark(pid: number): number {
  return bytesOf(read(pid, 'status'), 'VmHWM');
}

/** What a process has resident now, with each shared page split among those that share it. */
export function proportionalSize(pid: number): number {
  return bytesOf(read(pid, 'smaps_rollup'), 'Pss');
}

/** It grows by a page for each that a descendant has used, once that descendant has ended. */
export function touchedByChildren(): number {
  return PAGE_BYTES * (readStat(process.pid)?.childFaults ?? 0);
}

export function threadsOf(pid: number): ThreadTimes[] {
  return idsIn(`/proc/${pid}/task`).flatMap((id) => {
    const isRunnable = readStat(pid, `task/${id}/stat`)?.state === 'R';
    const [ran, waited] = read(pid, `task/${id}/schedstat`).split(' ');
    return waited ? [{ id, ran: Number(ran) / 1e9, waited: Number(waited) / 1e9, isRunnable }] : [];
  });
}

function bytesOf(text: string, field: string): number {
  return 1024 * Number(new RegExp(`^${field}:\\s*(\\d+) kB`, 'm').exec(text)?.[1] ?? 0);
}

function readStat(pid: number, file: string = 'stat'): Stat | undefined {
  const line = read(pid, file);
  // The fields of proc_pid_stat(5) from the third on. The second is a name in brackets, and may hold anything.
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  if (!line) return undefined;
  return { state: fields[0], session: Number(fields[3]), childFaults: Number(fields[8]), born: Number(fields[19]) };
}

/** None on any error, as in `read`. This also runs as the process exits, where nothing could report one. */
function idsIn(folder: string): number[] {
  return (orUndefined(() => readdirSync(folder), anyError) ?? []).map(Number).filter(Number.isInteger);
}

/** Empty on any error: a process may go at any moment, in many ways, and a sample that is missed gives no verdict. */
function read(pid: number, file: string): string {
  return orUndefined(() => readFileSync(`/proc/${pid}/${file}`, 'utf8'), anyError) ?? '';
}
