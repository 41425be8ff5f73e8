import { inSharedArena } from '../solver/arena.ts';
import { type Solution, solve } from '../solver/solve.ts';
import type { Input } from './input/input.ts';
import { readInput } from './input/read-input.ts';
import { writeTable } from './write-table.ts';

/** It lives in the shared arena, so it is valid only until the next input is solved. */
export interface SolvedInput extends Input {
  readonly solution: Solution;
  /** In the judge's format. The bytes live in the arena too, so copy them to keep them. */
  answer(): Uint8Array;
}

/** Reads and solves an input. @throws InputError */
export function solveInput(file: Uint8Array): SolvedInput {
  return inSharedArena((arena) => {
    const input = readInput(file, arena);
    const solution = solve(input.grid, arena);
    return { ...input, solution, answer: () => writeAnswer(input, solution) };
  });
}

function writeAnswer({ q }: Input, { k, table }: Solution): Uint8Array {
  return q === 1 ? inSharedArena((arena) => writeTable(`${k}\n`, table(), arena)) : new TextEncoder().encode(`${k}\n`);
}

/**
 * The judge-format answer to an input file: k, and if q = 1 a table of k gates. O(n m log n).
 *
 * @example
 * const answer = solveBytes(readFileSync('a.in'));
 *
 * @throws InputError if the file is malformed, ambiguous, or over 3,000,000 cells or 64 MiB.
 */
export function solveBytes(input: Uint8Array): Uint8Array {
  return solveInput(input).answer().slice();
}
