/** Runs a program on Windows. cross-spawn starts it, with the quoting that a .cmd file needs, in a job object. */
import type { ChildProcess } from 'node:child_process';
import spawn from 'cross-spawn';
import type { Job, ProcessHandle } from './job-object.ts';
import { type Exit, killAll, type Launcher, type ProcessTree, type Sample, type Stdio } from './launcher.ts';

/** Windows has no signals: the commonest crashes end in these exit codes. */
const CRASHES = new Map([
  [0xc0000005, 'access violation'],
  [0xc0000094, 'division by zero'],
  [0xc00000fd, 'stack overflow'],
]);

export async function windowsLauncher(command: readonly string[], limitBytes: number): Promise<Launcher> {
  const linking = `a program's stack is set when it is linked, as by "g++ -Wl,--stack=${limitBytes}"`;
  const warnings = [`On Windows ${linking}.`];
  let job: Job | undefined;
  try {
    // It needs koffi, which is an optional dependency.
    job = (await import('./job-object.ts')).joinNewJob();
  } catch (error) {
    // Whatever the cause, the program can still be run, and the warning names it.
    const why = (error as Error).message.split('\n')[0];
    warnings.push(`Memory is neither measured nor limited here, and a program's children are not stopped: ${why}`);
  }
  return {
    warnings,
    start: (stdio) => new WindowsTree(command, stdio, job),
    capBehind: ({ crash }) => (crash === 'stack overflow' ? `on Windows ${linking}` : undefined),
  };
}

class WindowsTree implements ProcessTree {
  readonly root: ChildProcess;
  private readonly job: Job | undefined;
  private readonly handles = new Map<number, ProcessHandle>();

  constructor([program, ...args]: readonly string[], stdio: Stdio, job: Job | undefined) {
    this.root = spawn(program, args, { stdio });
    this.job = job;
    if (job && this.root.pid !== undefined) this.handles.set(this.root.pid, job.open(this.root.pid));
  }

  sample(): Sample {
    const { job, handles } = this;
    const live = job?.list() ?? [];
    for (const pid of live) if (job && !handles.has(pid)) handles.set(pid, job.open(pid));
    let [sum, largest] = [0, 0];
    for (const [pid, handle] of handles) {
      const { now, peak } = handle.workingSet();
      if (live.includes(pid)) sum += now;
      largest = Math.max(largest, peak);
    }
    return { bytes: Math.max(sum, largest), threads: [] };
  }

  kill(): void {
    this.root.kill();
    if (this.job) killAll(this.job.list);
  }

  close(): Exit {
    const peakBytes = this.sample().bytes;
    for (const handle of this.handles.values()) handle.close();
    const { exitCode } = this.root;
    return { crash: exitCode === 0 ? undefined : (CRASHES.get(exitCode ?? 0) ?? `exit code ${exitCode}`), peakBytes };
  }
}
