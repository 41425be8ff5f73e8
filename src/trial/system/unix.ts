/**
 * Runs a program on Linux or macOS, as `time sh program`.
 *
 * Node can neither set a child's stack limit nor read its peak memory once it has ended. So `sh` sets the limit and
 * becomes the program, and GNU time, where it is installed, reports the peak of a run too short to be sampled.
 */
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { MachineError, rethrowIfMachineError } from '../../base/blame.ts';
import { readRange } from '../../files/read-file.ts';
import { openTemporary } from '../streams.ts';
import { capsOf, type Ulimits } from './caps.ts';
import { type Exit, kill, killAll, type Launcher, type ProcessTree, type Sample, type Stdio } from './launcher.ts';
import {
  countsWaits,
  hasProcfs,
  highWaterMark,
  ProcessTable,
  proportionalSize,
  threadsOf,
  touchedByChildren,
} from './procfs.ts';

/** The command arrives in "$@", so the shell parses none of it. Descriptors 3 and 4 are those of GNU time's report. */
const SCRIPT = 'ulimit -S -s "$1"; shift; exec "$@" 3>&- 4>&-';
const MAX_REPORT_BYTES = 256;
const NO_REPORT = 'cannot run the program: GNU time left no report, as on a full disk or with no room for a process';

/** What all runs share, as it is slow to find. */
interface System {
  /** The name of GNU time, if it is installed. */
  readonly time: string | undefined;
  readonly processes: ProcessTable;
  readonly threadsOf: typeof threadsOf;
}

export function unixLauncher(command: readonly string[], limitBytes: number): Launcher {
  const { stackLimit, warnings, capBehind } = capsOf(readUlimits(), limitBytes);
  const time = ['time', 'gtime'].find((name) => /GNU/.test(outputOf(name, '--version')));
  if (!time && !hasProcfs()) warnings.push('Memory is neither measured nor limited here, as GNU time is missing.');
  const shell = ['/bin/sh', '-c', SCRIPT, 'sh', stackLimit, ...command];
  const system = { time, processes: new ProcessTable(), threadsOf: countsWaits() ? threadsOf : () => [] };
  return { warnings, start: (stdio) => new UnixTree(shell, stdio, system), capBehind };
}

function readUlimits(): Ulimits {
  const lines = outputOf('/bin/sh', '-c', 'ulimit -H -s; ulimit -S -v; ulimit -S -d').split('\n');
  const [hardStack, space, data] = [0, 1, 2].map((at) => 1024 * Number(lines[at]) || Infinity);
  return { hardStack, space, data };
}

function outputOf(program: string, ...args: string[]): string {
  const { output, error } = spawnSync(program, args, { encoding: 'utf8' });
  if (error) rethrowIfMachineError(error, program);
  return output?.join('') ?? '';
}

/**
 * The root leads a process group, which one signal ends. A child can leave the group, so on Linux it is also known by
 * its session, and by a variable that it inherits.
 */
class UnixTree implements ProcessTree {
  readonly root: ChildProcess;
  /** The file that GNU time writes, if that is the root. */
  private readonly report: number | undefined;
  private readonly list: () => number[];
  private readonly system: System;
  private readonly touchedBefore = touchedByChildren();
  private lastSum = 0;

  constructor(command: readonly string[], stdio: Stdio, system: System) {
    const { time, processes } = system;
    this.system = system;
    // The id is in the name, so that a run within a run keeps both variables.
    const variable = `HIGHWAY2_RUN_${randomUUID().replaceAll('-', '')}`;
    this.report = time ? openTemporary('', 'r+') : undefined;
    // It appends, since ext4 writes a file to disk as it is closed if it was truncated.
    const [program, ...args] = time ? [time, '-f', 'peak %M', '-a', '-o', '/dev/fd/3', ...command] : command;
    const env = { ...process.env, [variable]: '1' };
    this.root = spawn(program, args, { stdio: [...stdio, this.report ?? 'ignore'], env, detached: true });
    this.list = this.root.pid === undefined ? () => [] : processes.lister(this.root.pid, variable);
  }

  sample(): Sample {
    const all = this.list();
    const pids = all.filter((pid) => this.report === undefined || pid !== this.root.pid);
    // The sum must hold for two samples: pages count twice in one that catches a fork or an exit halfway.
    const sum = pids.length > 1 ? pids.reduce((bytes, pid) => bytes + proportionalSize(pid), 0) : 0;
    const together = Math.min(sum, this.lastSum);
    this.lastSum = sum;
    return { bytes: Math.max(together, ...pids.map(highWaterMark)), threads: all.flatMap(this.system.threadsOf) };
  }

  kill(): void {
    if (this.root.pid !== undefined) kill(-this.root.pid);
    killAll(this.list);
  }

  close(): Exit {
    const report = this.report === undefined ? '' : readRange(this.report, 0, MAX_REPORT_BYTES).toString();
    if (this.report !== undefined) closeSync(this.report);
    // GNU time turns a signal into an exit code, so only its report tells the two apart.
    const number = /terminated by signal (\d+)/.exec(report)?.[1];
    const signal = number ? signalName(Number(number)) : this.root.signalCode;
    const { exitCode } = this.root;
    const peak = /^peak (\d+)/m.exec(report)?.[1];
    if (this.report !== undefined && !signal && peak === undefined) throw new MachineError(NO_REPORT);
    return {
      crash: signal ? `killed by ${signal}` : exitCode ? `exit code ${exitCode}` : undefined,
      peakBytes: 1024 * Number(peak ?? 0),
      touchedBytes: touchedByChildren() - this.touchedBefore,
    };
  }
}

function signalName(number: number): string {
  return Object.entries(constants.signals).find(([, each]) => each === number)?.[0] ?? `signal ${number}`;
}
