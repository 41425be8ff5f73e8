/**
 * Runs a program on Linux or macOS, as `time sh program`.
 *
 * Node can neither set a child's stack limit nor read its peak memory once it has ended. So `sh` sets the limit and
 * becomes the program, and GNU time, where it is installed, reports the peak of a run too short to be sampled.
 */
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { closeSync, readSync } from 'node:fs';
import type { Socket } from 'node:net';
import { constants } from 'node:os';
import { rethrowIfMachineError } from '../../base/blame.ts';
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

/**
 * The command arrives in "$@", so the shell parses none of it.
 * It waits for a line on descriptor 4, and gives up if that closes. Descriptors 3 and 5 are those of GNU time's report.
 */
const SCRIPT = 'ulimit -S -s "$1"; shift; read -r HIGHWAY2_GO <&4 && exec "$@" 3>&- 4>&- 5>&-';
const GO = 4;

/** What all runs share, as it is slow to find. */
interface System {
  /** The name of GNU time, if it is installed. */
  readonly time: string | undefined;
  readonly env: NodeJS.ProcessEnv;
  readonly processes: ProcessTable;
  readonly threadsOf: typeof threadsOf;
}

export function unixLauncher(command: readonly string[], limitBytes: number): Launcher {
  const { stackLimit, warnings, capBehind } = capsOf(readUlimits(), limitBytes);
  const time = ['time', 'gtime'].find((name) => /GNU/.test(outputOf(name, '--version')));
  if (!time && !hasProcfs()) warnings.push('Memory is neither measured nor limited here, as GNU time is missing.');
  const shell = ['/bin/sh', '-c', SCRIPT, 'sh', stackLimit, ...command];
  const system = {
    time,
    env: { ...process.env },
    processes: new ProcessTable(),
    threadsOf: countsWaits() ? threadsOf : () => [],
  };
  const prepare = (stdio: Stdio): (() => ProcessTree) => {
    const waiting = new UnixTree(shell, stdio, system);
    return () => {
      if (waiting.isWaiting()) return waiting.start();
      waiting.close();
      return new UnixTree(shell, stdio, system).start();
    };
  };
  return { warnings, prepare, capBehind };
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
  private lastSum = 0;
  private touchedBefore = 0;

  constructor(command: readonly string[], stdio: Stdio, system: System) {
    const { time, env: inherited, processes } = system;
    this.system = system;
    // The id is in the name, so that a run within a run keeps both variables.
    const variable = `HIGHWAY2_RUN_${randomUUID().replaceAll('-', '')}`;
    this.report = time ? openTemporary('wx+')[0] : undefined;
    // It appends, since ext4 writes a file to disk as it is closed if it was truncated.
    const [program, ...args] = time ? [time, '-f', 'peak %M', '-a', '-o', '/dev/fd/3', ...command] : command;
    const env = { ...inherited, [variable]: '1' };
    this.root = spawn(program, args, { stdio: [...stdio, this.report ?? 'ignore', 'pipe'], env, detached: true });
    this.list = this.root.pid === undefined ? () => [] : processes.lister(this.root.pid, variable);
    // A shell that fails or is killed while it waits is replaced when its turn comes.
    for (const handle of this.handles()) handle.on('error', () => {}).unref();
  }

  isWaiting(): boolean {
    return this.root.pid !== undefined && this.root.exitCode === null && this.root.signalCode === null;
  }

  start(): this {
    this.touchedBefore = touchedByChildren();
    for (const handle of this.handles()) handle.ref();
    (this.root.stdio?.[GO] as Socket | undefined)?.write('\n');
    return this;
  }

  /** What keeps this process alive. */
  private handles(): Pick<Socket, 'on' | 'ref' | 'unref'>[] {
    return [this.root, ...(this.root.stdio ?? [])].filter((handle) => handle) as Socket[];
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
    this.root.stdio?.[GO]?.destroy();
    const report = this.report === undefined ? '' : readAndClose(this.report);
    // GNU time turns a signal into an exit code, so only its report tells the two apart.
    const number = /terminated by signal (\d+)/.exec(report)?.[1];
    const signal = number ? signalName(Number(number)) : this.root.signalCode;
    const { exitCode } = this.root;
    const peak = /^peak (\d+)/m.exec(report)?.[1];
    const lacksReport = this.report !== undefined && !signal && peak === undefined;
    return {
      crash: signal ? `killed by ${signal}` : exitCode ? `exit code ${exitCode}` : undefined,
      peakBytes: 1024 * Number(peak ?? 0),
      touchedBytes: touchedByChildren() - this.touchedBefore,
      machineError: lacksReport
        ? 'GNU time left no report, as on a full disk or with no room for a process'
        : undefined,
    };
  }
}

function readAndClose(descriptor: number): string {
  const bytes = Buffer.alloc(256);
  const length = readSync(descriptor, bytes, 0, bytes.length, 0);
  closeSync(descriptor);
  return bytes.toString('utf8', 0, length);
}

function signalName(number: number): string {
  return Object.entries(constants.signals).find(([, each]) => each === number)?.[0] ?? `signal ${number}`;
}
