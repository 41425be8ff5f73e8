import { codeOf } from '../base/describe-error.ts';

/** A parent process can hand us a non-blocking pipe, on which "not yet" arrives as an error. */
export function retryOnEagain(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const code = codeOf(error);
      // That is how a pipe ends on Windows.
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
