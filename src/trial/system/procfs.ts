/** The processes of one run, and their memory, from Linux's /proc. Other systems show none. */
import { readdirSync, readFileSync } from 'node:fs';
import { anyError, orUndefined } from '../../base/blame.ts';

interface Stat {
  readonly dead: boolean;
  readonly session: number;
  /** In ticks since the system started. */
  readonly born: number;
}

export function hasProcfs(): boolean {
  return readStat(process.pid) !== undefined;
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
      // As in `read`. This also runs as the process exits, where nothing could report an error.
      const pids = (orUndefined(() => readdirSync('/proc'), anyError) ?? []).map(Number).filter(Number.isInteger);
      this.older = new Set(pids.filter((pid) => this.older.has(pid)));
      return pids.filter((pid) => {
        const stat = this.older.has(pid) ? undefined : readStat(pid);
        if (stat && stat.born < born) this.older.add(pid);
        if (!stat || stat.dead || stat.born < born) return false;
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

function bytesOf(text: string, field: string): number {
  return 1024 * Number(new RegExp(`^${field}:\\s*(\\d+) kB`, 'm').exec(text)?.[1] ?? 0);
}

function readStat(pid: number): Stat | undefined {
  const line = read(pid, 'stat');
  // The fields of proc_pid_stat(5) from the third on. The second is a name in brackets, and may hold anything.
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  return line ? { dead: /[ZX]/.test(fields[0]), session: Number(fields[3]), born: Number(fields[19]) } : undefined;
}

/** Empty on any error: a process may go at any moment, in many ways, and a sample that is missed gives no verdict. */
function read(pid: number, file: string): string {
  return orUndefined(() => readFileSync(`/proc/${pid}/${file}`, 'utf8'), anyError) ?? '';
}
