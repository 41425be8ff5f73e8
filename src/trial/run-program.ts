/** Runs somebody's program on one input, within limits of time, memory and output, and leaves nothing of it running. */
import { once } from 'node:events';
import { closeSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MachineError } from '../base/blame.ts';
import { describeError } from '../base/describe-error.ts';
import { printable } from '../base/text.ts';
import { MAX_FILE_BYTES } from '../format/limits.ts';
import { findProgram } from './find-program.ts';
import { isSanitizerError, keepSanitizerReport, withoutColours } from './sanitizer.ts';
import { Stopwatch } from './stopwatch.ts';
import { type Streams, streamOpener } from './streams.ts';
import { type Exit, type Launcher, MEGABYTE, type ProcessTree } from './system/launcher.ts';
import { unixLauncher } from './system/unix.ts';
import type { Verdict } from './verdict.ts';

const SAMPLE_EVERY_MS = 10;
/** Room for a sanitizer's report, which names the source line near its start. */
const STDERR_LENGTH = 16 * 1024;
/** The cause of a crash is sought further back, as Java prints up to 1,024 frames after it. */
const SEARCHED_STDERR_BYTES = 256 * 1024;
/** Java says on standard output why it cannot start. */
const SEARCHED_OUTPUT_BYTES = 1024;
const QUOTED_ERROR_LENGTH = 200;
/** How long the pipes may stay open after the program, in the hands of a child that could not be found. */
const DRAIN_TIMEOUT_MS = 1000;
const MAX_SUSPENDED_RUNS = 5;
const TOO_MUCH_OUTPUT: Verdict = { verdict: 'malformed', message: 'stopped after 64 MiB of output' };

export interface Limits {
  /** By the `Stopwatch`. */
  readonly seconds: number;
  /** Of resident memory. */
  readonly megabytes: number;
}

export interface Program {
  readonly limits: Limits;
  readonly launcher: Launcher;
  readonly openStreams: (input: Uint8Array) => Streams;
  /** Gets a line for the user when a limit cannot be applied, or a case is run again. */
  readonly tell: (line: string) => void;
}

export interface Run {
  readonly output: Uint8Array;
  /** The end of standard error, after "..." if there was more. */
  readonly stderr: string;
  /** Standard error from the start of a sanitizer's report, if it has one. */
  readonly sanitizerReport?: string;
  readonly seconds: number;
  /** The peak of resident memory. Absent if it could not be measured. */
  readonly megabytes?: number;
  /** Present unless the program ended by itself, within the limits and with exit code 0. */
  readonly failure?: Verdict;
}

/** No shell parses the command. @throws Error if it names no program that can be run. */
export async function prepareProgram(
  [name, ...args]: readonly string[],
  limits: Limits,
  tell: Program['tell'] = () => {},
): Promise<Program> {
  const system = process.platform === 'win32' ? (await import('./system/windows.ts')).windowsLauncher : unixLauncher;
  const launcher = await system([findProgram(name), ...args], limits.megabytes * MEGABYTE);
  for (const warning of launcher.warnings) tell(warning);
  return { limits, launcher, openStreams: streamOpener(), tell };
}

/**
 * The program is also stopped if this process exits meanwhile. It gets no Ctrl-Z, so while this process is suspended
 * nobody times it or reads its output. A run whose time is up after that is made again.
 *
 * @throws MachineError if it cannot be run.
 */
export async function runProgram(program: Program, input: Uint8Array): Promise<Run> {
  let wasSuspended = false;
  const onResume = (): void => {
    wasSuspended = true;
  };
  process.on('SIGCONT', onResume);
  try {
    for (let runs = 0; runs < MAX_SUSPENDED_RUNS; runs++) {
      wasSuspended = false;
      const run = await runOnce(program, input);
      if (run.seconds < program.limits.seconds && run.failure?.verdict !== 'time limit') return run;
      // The signal may wait behind the timer that it set free.
      await nextTurn();
      if (!wasSuspended) return run;
      program.tell('This process was suspended, so the time of the case is unknown. Running it again.');
    }
    throw new MachineError(
      `cannot time the program: this process was suspended in ${MAX_SUSPENDED_RUNS} runs in a row`,
    );
  } finally {
    process.off('SIGCONT', onResume);
  }
}

async function runOnce(program: Program, input: Uint8Array): Promise<Run> {
  const { limits } = program;
  const streams = program.openStreams(input);
  const tree = await start(program.launcher, streams);
  const stopwatch = new Stopwatch();
  const pipes = streams.readers.length > 0 ? streams.readers : ([tree.root.stdout, tree.root.stderr] as Readable[]);
  let stopped: Verdict | undefined;
  let peakBytes = 0;
  let hasEnded = false;
  const kill = (): void => tree.kill();
  const stop = (why: Verdict): void => {
    if (!stopped) kill();
    stopped ??= why;
  };
  const output = keepAll(pipes[0], () => stop(TOO_MUCH_OUTPUT));
  const errors = keepEnd(pipes[1]);
  const report = keepSanitizerReport(pipes[1]);
  const stopSampling = poll(() => {
    const { bytes, threads } = tree.sample();
    peakBytes = Math.max(peakBytes, bytes);
    if (peakBytes > limits.megabytes * MEGABYTE) kill();
    stopwatch.sample(threads);
    const late = stopwatch.verdict(limits.seconds);
    // If it was this process that waited for a core, the news of the program's end comes first.
    if (late) setImmediate(() => hasEnded || stop(late));
    return 1000 * (limits.seconds - stopwatch.seconds());
  });

  process.on('exit', kill);
  await once(tree.root, 'exit');
  hasEnded = true;
  const seconds = Math.round(1000 * stopwatch.seconds()) / 1000;
  stopSampling();
  kill();
  process.off('exit', kill);

  await Promise.all(pipes.map(drain));
  const exit = tree.close();
  const [printed, text] = [output(), withoutColours(errors())];
  const stderr = text.length > STDERR_LENGTH ? `...${text.slice(-STDERR_LENGTH)}` : text;
  peakBytes = Math.max(peakBytes, exit.peakBytes);
  const megabytes = Math.ceil(peakBytes / MEGABYTE);
  const failure = overMemory(megabytes, limits) ?? stopped ?? crashOf(program, { ...exit, peakBytes }, printed, text);
  return { output: printed, stderr, sanitizerReport: report(), seconds, megabytes: megabytes || undefined, failure };
}

async function start(launcher: Launcher, { stdio, readers }: Streams): Promise<ProcessTree> {
  try {
    const tree = launcher.start(stdio);
    if (tree.root.pid === undefined) await once(tree.root, 'spawn');
    return tree;
  } catch (error) {
    for (const reader of readers) reader.destroy();
    throw new MachineError(`cannot start the program: ${describeError(error)}`);
  } finally {
    for (const descriptor of stdio) if (descriptor !== 'pipe') closeSync(descriptor);
  }
}

/**
 * Adding up several large processes is slow, so the pause grows to keep `sample` to a tenth of a core. It does not grow
 * beyond the milliseconds that `sample` returns.
 */
function poll(sample: () => number): () => void {
  const tick = (): void => {
    const before = process.cpuUsage();
    const longest = sample();
    const { user, system } = process.cpuUsage(before);
    timer = setTimeout(tick, Math.max(SAMPLE_EVERY_MS, Math.min(longest, (10 * (user + system)) / 1000)));
  };
  let timer = setTimeout(tick, SAMPLE_EVERY_MS);
  return () => clearTimeout(timer);
}

function keepAll(stream: Readable, onTooMuch: () => void): () => Buffer {
  const chunks: Buffer[] = [];
  let length = 0;
  stream.on('data', (chunk: Buffer) => {
    length += chunk.length;
    if (length > MAX_FILE_BYTES) onTooMuch();
    else chunks.push(chunk);
  });
  return () => Buffer.concat(chunks);
}

function keepEnd(stream: Readable): () => string {
  let end = Buffer.alloc(0);
  stream.on('data', (chunk: Buffer) => (end = Buffer.concat([end, chunk]).subarray(-SEARCHED_STDERR_BYTES)));
  return () => end.toString();
}

async function drain(stream: Readable): Promise<void> {
  // What is in the pipe already is read before an immediate, however late the timer was.
  const timer = setTimeout(() => setImmediate(() => stream.destroy()), DRAIN_TIMEOUT_MS);
  if (!stream.closed) await once(stream, 'close');
  clearTimeout(timer);
}

function overMemory(megabytes: number, limits: Limits): Verdict | undefined {
  if (megabytes <= limits.megabytes) return undefined;
  return { verdict: 'memory limit', message: `reached ${megabytes} MB, and the limit is ${limits.megabytes} MB` };
}

/** Quotes the line that most likely says why: runtimes put it among frames of the stack, which they indent. */
function crashOf({ launcher }: Program, exit: Exit, output: Buffer, stderr: string): Verdict | undefined {
  if (!exit.crash) return undefined;
  const lines = stderr.split('\n').filter((line) => line.trim() !== '');
  const cause =
    lines.findLast(isSanitizerError) ??
    lines.findLast((line) => /^(?!\s).*(error|exception|panic)/i.test(line)) ??
    lines.at(-1);
  const why = cause ? `: ${printable(cause.trim().slice(0, QUOTED_ERROR_LENGTH))}` : '';
  const cap = launcher.capBehind(exit, `${exit.crash}\n${output.subarray(0, SEARCHED_OUTPUT_BYTES)}\n${stderr}`);
  if (cap) return { verdict: 'fault', message: `${cap}, which may be the cause of: ${exit.crash}${why}` };
  return { verdict: 'crashed', message: exit.crash + why };
}
