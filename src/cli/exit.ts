/** How the process ends. To a judge, exit 0 means "accepted", so only a command that has returned may give it. */
import { describeError } from '../base/describe-error.ts';
import { warn } from './io.ts';

/** Exits with the code that `main` returns. Any other end gets a line and `errorCode`. */
export function runToExit(main: () => Promise<number>, errorCode: number): void {
  process.exitCode = errorCode;
  // Node leaves when nothing is open any more, even if a promise has never settled.
  const ranDry = (): void => warn('highway2: the work stalled with nothing left to wait for, and is not done');
  process.once('beforeExit', ranDry);
  // Such as that of a timer or a stream. A rejection that nobody handles comes here too.
  process.on('uncaughtException', (error) => {
    warn(`highway2: ${describeError(error)}`);
    process.exit(errorCode);
  });
  void main().then((code) => {
    process.off('beforeExit', ranDry);
    endWith(code);
  });
}

/**
 * Lets the process end by itself. `process.exit` right after hot code can hang Node 24 for good: it waits for the
 * compiler's thread, which waits for a collection (nodejs/node#54918). So it is kept for when something is still
 * open, such as requests in flight after an error.
 */
function endWith(code: number): void {
  process.exitCode = code;
  // The timer may be due in the loop's last turn anyway, but only what is open gives it another.
  setTimeout(() => setImmediate(() => process.exit()).unref(), 10).unref();
}
