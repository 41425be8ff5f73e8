/** The caps that a Unix machine puts on a program's stack and memory, and whether one may be why it crashed. */
import { totalmem } from 'node:os';
import { type Exit, type Launcher, MEGABYTE } from './launcher.ts';

/** Under a cap on memory, there must be room for the stacks of a runtime's threads, and for its heap. */
const STACKS_UNDER_CAP = 16;
/** What glibc gives a thread when the stack has no limit. */
const THREAD_STACK_BYTES = 2 * MEGABYTE;
/** A program's libraries alone can be resident with less than this. */
const LIBRARY_BYTES = 6 * MEGABYTE;

/** How an overflow of the stack ends: by a signal, by a shell's code for it, or with the words of Rust or a sanitizer. */
const OVERFLOW = /SIG(SEGV|BUS)|^exit code 139|stack[ -]overflow/;
/** How runtimes say that they were refused memory or a thread. */
const REFUSAL =
  /bad_alloc|MemoryError|out of memory|(not|failed to) (allocate|reserve)|allocation.* failed|temporarily unavailable/i;

/** In bytes, and Infinity where there is none. */
export interface Ulimits {
  readonly hardStack: number;
  readonly space: number;
  readonly data: number;
}

export interface Caps extends Pick<Launcher, 'capBehind'> {
  readonly warnings: string[];
  /** The argument for `ulimit -s`. */
  readonly stackLimit: string;
}

/**
 * Each thread reserves a stack of the limit's size, which must fit under any cap on memory. Under `unlimited`, threads
 * get a small one, the main stack reserves nothing, and sampling ends an endless recursion.
 */
export function capsOf({ hardStack, space, data }: Ulimits, limitBytes: number): Caps {
  const [memory, memoryCap] = space <= data ? [space, '"ulimit -v"'] : [data, '"ulimit -d"'];
  const isUnlimited = hardStack === Infinity && memory / STACKS_UNDER_CAP < limitBytes;
  const bounds: [number, string][] = [
    [hardStack, '"ulimit -H -s"'],
    [memory / STACKS_UNDER_CAP, memoryCap],
    // Linux refuses a reservation beyond it.
    [totalmem() / 2, "the machine's memory"],
  ];
  const [main, cause] = isUnlimited ? [space, '"ulimit -v"'] : bounds.sort(([one], [other]) => one - other)[0];
  const smallest = isUnlimited ? THREAD_STACK_BYTES : main;
  const bound = (bytes: number, why: string): string =>
    `stack can grow to only ${Math.floor(bytes / MEGABYTE)} MB here, because of ${why}`;
  const stackCap = isUnlimited ? `a thread's ${bound(smallest, memoryCap)}` : `the ${bound(main, cause)}`;
  return {
    stackLimit: isUnlimited ? 'unlimited' : String(Math.floor(Math.min(main, limitBytes) / 1024)),
    warnings: main < limitBytes ? [`The ${bound(main, cause)}.`] : [],
    capBehind(exit, text) {
      if (smallest < limitBytes && OVERFLOW.test(text) && mayHaveFilled(smallest, exit)) return stackCap;
      // A static array that does not fit, or an unchecked `malloc`, ends in the signal of an overflow too.
      const isRefused = (memory < Infinity && REFUSAL.test(text)) || (memory < limitBytes && OVERFLOW.test(text));
      return isRefused ? `memory is capped here by ${memoryCap}` : undefined;
    },
  };
}

/** A null pointer ends in the same signal as a full stack, so only the memory in use can rule that out. */
function mayHaveFilled(stackBytes: number, { peakBytes, touchedBytes = 0 }: Exit): boolean {
  // A quarter is allowed for the pages of large frames that were never written to.
  return touchedBytes >= stackBytes || peakBytes >= Math.max(0.75 * stackBytes, LIBRARY_BYTES);
}
