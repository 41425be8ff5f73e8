/**
 * A program's standard streams, of the kinds that a judge gives it. Each file loses its name as soon as it is open, so
 * nothing stays on disk however the run ends.
 */
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { constants, openSync, unlinkSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { MachineError, orUndefined, rethrowIfMachineError } from '../base/blame.ts';
import { describeError } from '../base/describe-error.ts';
import type { Stdio } from './system/launcher.ts';

export interface Streams {
  /** The caller closes the descriptors once the program has them. */
  readonly stdio: Stdio;
  /** Our ends of standard output and error, or none where `spawn` is left to make them. */
  readonly readers: Readable[];
}

/** Both ends of a pipe. */
type Pipe = { readonly reader: number; readonly writer: number };

/** Each pipe in stock holds two descriptors, and a process may be allowed as few as 64. */
const PIPES_AT_ONCE = 12;

/**
 * Gives a function that opens the streams of one run. The input is a plain file, so it can be measured, mapped and read
 * twice, or never. The outputs are real pipes where the system has `mkfifo`: Node's own are sockets, which Linux will
 * not open as /dev/stdout.
 *
 * To start `mkfifo` takes as long as a small case, so it makes pipes for several runs at once. None is used twice,
 * since a child that could not be found may still write to it.
 */
export function streamOpener(): (input: Uint8Array) => Streams {
  let stock: Pipe[] = [];
  let hasMkfifo = process.platform !== 'win32';
  return (input) => {
    const stdin = openTemporary(input, 'r');
    if (stock.length === 0 && hasMkfifo) {
      stock = makePipes();
      hasMkfifo = stock.length > 0;
    }
    const pipes = stock.splice(0, 2);
    const readers = pipes.map(({ reader }) => new Socket({ fd: reader, writable: false }));
    return { stdio: [stdin, pipes[0]?.writer ?? 'pipe', pipes[1]?.writer ?? 'pipe'], readers };
  };
}

/** None if `mkfifo` is missing or fails. */
function makePipes(): Pipe[] {
  const paths = Array.from({ length: PIPES_AT_ONCE }, temporaryPath);
  try {
    const { status, error } = spawnSync('mkfifo', ['-m', '600', ...paths], { stdio: 'ignore' });
    if (error) rethrowIfMachineError(error, 'mkfifo');
    if (status !== 0) return [];
    // A pipe cannot be opened for writing until it has a reader.
    return paths.map((path) => ({
      reader: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK),
      writer: openSync(path, 'w'),
    }));
  } finally {
    for (const path of paths) orUndefined(() => unlinkSync(path));
  }
}

/** The descriptor of a new, nameless file that holds `contents`. */
export function openTemporary(contents: Uint8Array | string, flags: 'r' | 'r+'): number {
  const path = temporaryPath();
  try {
    writeFileSync(path, contents, { flag: 'wx', mode: 0o600 });
    return openSync(path, flags);
  } catch (error) {
    throw new MachineError(`cannot put the program's input in ${tmpdir()}: ${describeError(error)}`);
  } finally {
    orUndefined(() => unlinkSync(path));
  }
}

function temporaryPath(): string {
  return join(tmpdir(), `highway2-${randomUUID()}`);
}
