import { RefusedError } from './faults.ts';
import { SetupError } from './setup-error.ts';

/** Watches the uses of one permission. A denial is that object's own, unless nothing at all was allowed. */
export class Denials {
  private allowed = false;
  private count = 0;
  private first = '';

  async watch<T>(request: Promise<T>): Promise<T> {
    try {
      const value = await request;
      this.allowed = true;
      return value;
    } catch (error) {
      if (error instanceof RefusedError && error.denied && this.count++ === 0) this.first = error.message;
      throw error;
    }
  }

  /** @throws SetupError if there were at least `least` denials, and no success. */
  check(least: number = 1): void {
    if (!this.allowed && this.count >= least) throw new SetupError(this.first);
  }
}
