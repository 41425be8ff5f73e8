import { isDenial } from './advice.ts';
import { FatalError, RefusedError } from './errors.ts';

/** After this many denials of an operation that has never succeeded, the rest of a batch is not tried. */
const MOST_DENIALS = 32;

/** Tells a missing permission, which ends the command, from a policy that denies only some objects. */
export class Denials {
  private readonly allowed = new Set<string>();
  private readonly denied = new Map<string, { count: number; message: string }>();

  async watch<T>(operation: string, request: Promise<T>): Promise<T> {
    try {
      const result = await request;
      this.allowed.add(operation);
      return result;
    } catch (error) {
      if (error instanceof RefusedError && isDenial(error.cause)) {
        this.denied.set(operation, { count: (this.denied.get(operation)?.count ?? 0) + 1, message: error.message });
        this.throwIfAlwaysDenied(MOST_DENIALS);
      }
      throw error;
    }
  }

  /** @throws FatalError if an operation has been denied at least `least` times, and has never succeeded. */
  throwIfAlwaysDenied(least: number = 1): void {
    for (const [operation, { count, message }] of this.denied) {
      if (count >= least && !this.allowed.has(operation)) throw new FatalError(message);
    }
  }
}
