/** The search for a small input on which a program fails. */
import type { Input } from '../format/input/input.ts';
import type { Attempt } from './judge-program.ts';
import { shrink } from './shrink.ts';
import { smallInputs } from './small-inputs.ts';

/** A program that hangs takes its whole time limit for each step, so shrinking needs an end too. */
const LEAST_SECONDS_TO_SHRINK = 60;

type Judge = (input: Input) => Promise<Attempt>;

/** Its fields hold what is known so far, so an interrupted search has something to show. */
export class Stress {
  /** How many grids were accepted before any failed. */
  accepted = 0;
  /** The first of them on which a sanitizer reported. */
  reported: Attempt | undefined;
  /** How many got a fault meanwhile, which is no failure of the program's, and the reason of the first. */
  faults = 0;
  faultReason: string | undefined;
  /** The smallest failure so far. */
  failure: Attempt | undefined;
  /** Whether the search ended before its time, for lack of wanted grids. */
  isExhausted = false;
  private readonly judge: Judge;
  private readonly seconds: number;
  private readonly isWanted?: (name: string) => boolean;

  /** With `isWanted`, only the grids with such a name are tried, and shrinking keeps q. */
  constructor(judge: Judge, seconds: number, isWanted?: (name: string) => boolean) {
    this.isWanted = isWanted;
    this.judge = judge;
    this.seconds = seconds;
  }

  /** Ends at the first failure, or with the run during which the time is up. */
  async search(): Promise<Attempt | undefined> {
    const isLate = countdown(this.seconds);
    for (const input of smallInputs(this.isWanted)) {
      const attempt = await this.judge(input);
      if (attempt.verdict === 'accepted') {
        this.accepted++;
        if (attempt.sanitizerReport) this.reported ??= attempt;
      } else if (attempt.verdict === 'fault') {
        this.faults++;
        this.faultReason ??= attempt.message;
      } else {
        this.failure = attempt;
        return attempt;
      }
      if (isLate()) return undefined;
    }
    this.isExhausted = true;
    return undefined;
  }

  /**
   * Makes `failure` smaller. Only its own verdict counts, so that this does not drift to another mistake, or to a fault.
   * Returns false if the time ran out first.
   */
  async shrink({ input, verdict }: Attempt): Promise<boolean> {
    const isLate = countdown(Math.max(this.seconds, LEAST_SECONDS_TO_SHRINK));
    await shrink(input, async (smaller) => {
      if (isLate() || (this.isWanted && smaller.q !== input.q)) return false;
      const attempt = await this.judge(smaller);
      if (attempt.verdict === verdict) this.failure = attempt;
      return attempt.verdict === verdict;
    });
    return !isLate();
  }
}

function countdown(seconds: number): () => boolean {
  const end = performance.now() + 1000 * seconds;
  return () => performance.now() >= end;
}
