import { readInput } from '../format/input/read-input.ts';
import { solveInput } from '../format/solve-bytes.ts';
import type { Arc } from '../solver/chain.ts';
import { findFlaw } from '../solver/verify.ts';

export interface Explanation {
  readonly k: number;
  /** A chain of k - 2 arcs, which no table of fewer gates can have. Hours count from 1. */
  readonly certificate: readonly Arc[];
}

export type Verification = { readonly valid: true } | { readonly valid: false; readonly reason: string };

/** The fewest gates, with the proof that fewer will not do. O(n m log n). @throws InputError */
export function explainBytes(input: Uint8Array): Explanation {
  const { solution } = solveInput(input);
  return { k: solution.k, certificate: solution.chain() };
}

/**
 * Confirms that the input needs at least k gates, from the definition of f and without the solver.
 * A `solved` report will do as the explanation. O(k n m).
 *
 * That is a lower bound only: it does not show that k gates are enough, and `{ k: 2, certificate: [] }` is valid for
 * every input. Compare k with that of `explainBytes`, or give `checkBytes` a table of k gates.
 *
 * @throws InputError
 */
export function verifyCertificate(input: Uint8Array, { k, certificate }: Explanation): Verification {
  const reason = findFlaw(readInput(input).grid, k, certificate);
  return reason === undefined ? { valid: true } : { valid: false, reason };
}
