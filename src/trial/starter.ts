/**
 * Starts a program on one input after another. To launch a run takes longer than a small case, so the next is made
 * ready while one runs. Its program does not start until it is given an input.
 */
import { once } from 'node:events';
import { closeSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { anyError, MachineError, orUndefined } from '../base/blame.ts';
import { describeError } from '../base/describe-error.ts';
import { Stopwatch } from './stopwatch.ts';
import { type Streams, streamOpener } from './streams.ts';
import type { Launcher, ProcessTree } from './system/launcher.ts';

export interface Started {
  readonly tree: ProcessTree;
  /** Standard output and error. */
  readonly pipes: Readable[];
  readonly stopwatch: Stopwatch;
}

type Ready = Streams & { readonly launch: () => ProcessTree };

export class Starter {
  private readonly launcher: Launcher;
  private readonly openStreams = streamOpener();
  private next: Ready | undefined;

  constructor(launcher: Launcher) {
    this.launcher = launcher;
  }

  /** @throws Error if the program cannot be started. */
  async start(input: Uint8Array): Promise<Started> {
    const { stdio, fill, launch } = this.next ?? this.ready(this.openStreams());
    this.next = undefined;
    // What fails for the next run fails again at its turn, and is reported then.
    const streams = orUndefined(this.openStreams, anyError);
    const readers = fill(input);
    try {
      const tree = launch();
      const stopwatch = new Stopwatch();
      if (tree.root.pid === undefined) await once(tree.root, 'spawn');
      this.next = streams && orUndefined(() => this.ready(streams), anyError);
      const pipes = readers.length > 0 ? readers : ([tree.root.stdout, tree.root.stderr] as Readable[]);
      return { tree, pipes, stopwatch };
    } catch (error) {
      for (const reader of readers) reader.destroy();
      throw new MachineError(`cannot start the program: ${describeError(error)}`);
    } finally {
      for (const descriptor of stdio) if (descriptor !== 'pipe') closeSync(descriptor);
    }
  }

  private ready(streams: Streams): Ready {
    return { ...streams, launch: this.launcher.prepare(streams.stdio) };
  }
}
