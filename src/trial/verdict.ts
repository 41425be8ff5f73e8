/** The verdict on one case. It is plain data, so a worker can return it. */
import { rethrowIfMachineError } from '../base/blame.ts';
import { describeError } from '../base/describe-error.ts';
import { unpack } from '../format/input/unpack.ts';
import { catchInputError, InputError } from '../format/input-error.ts';
import { solveInput } from '../format/solve-bytes.ts';
import { type CheckResult, checkSolved } from '../kit/check.ts';

export interface Verdict {
  /** `fault` blames the jury's files or the machine, and says nothing about the program. */
  readonly verdict: CheckResult['verdict'] | 'time limit' | 'memory limit' | 'crashed' | 'missing';
  /** One printable line. */
  readonly message: string;
  /** Absent if the input is bad. */
  readonly q?: 0 | 1;
}

export interface Case extends Verdict {
  readonly name: string;
  /** The path of the file that was judged, if the output was a file. */
  readonly outputFile?: string;
  /** Present if a program ran. */
  readonly seconds?: number;
  /** The program's peak memory, if it was measured. */
  readonly megabytes?: number;
  /** The end of the program's standard error if it failed, and otherwise a sanitizer's report if there is one. */
  readonly stderr?: string;
}

export interface Total {
  readonly q: 0 | 1;
  readonly accepted: number;
  readonly cases: number;
}

/**
 * `stored` is an input, perhaps gzipped. The judge takes what a program printed, or the verdict for having nothing to
 * show, and a bad input comes before either. The input is solved once, and the judge is valid until another one is.
 */
export function judgeFor(stored: Uint8Array): (output: Uint8Array | Verdict) => Verdict {
  const input = catchInputError(() => solveInput(unpack(stored)));
  if (input instanceof InputError) return () => badInput(input);
  return (output) => ({ ...(output instanceof Uint8Array ? checkSolved(input, output) : output), q: input.q });
}

/** For an error in reading the input at `path`. A machine error goes on. */
export function badInput(error: unknown, path?: string): Verdict {
  rethrowIfMachineError(error, path);
  return { verdict: 'fault', message: `bad input: ${describeError(error)}` };
}

export function isBadInput({ q }: Verdict): boolean {
  return q === undefined;
}

/** Whether the program is to blame. */
export function isFailure({ verdict }: Verdict): boolean {
  return verdict !== 'accepted' && verdict !== 'fault';
}

/** A total for each q, as the statement gives half its points to each. */
export function totalsOf(verdicts: readonly Verdict[]): Total[] {
  return ([0, 1] as const).map((q) => {
    const half = verdicts.filter((verdict) => verdict.q === q);
    return { q, accepted: half.filter(({ verdict }) => verdict === 'accepted').length, cases: half.length };
  });
}
