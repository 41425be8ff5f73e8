/**
 * The arcs of a grid, in O(n m log n).
 *
 * Each inner gate has a set of keys, which are starting hours with weights. In every hour the carry crosses the inner
 * gates in order. It merges with each gate's set, and leaves with the largest keys, up to the weight `excess`. Its keys
 * after the last inner gate are the arcs that end in that hour. Lemma 10 of docs/method.md is the invariant.
 *
 * Flat stacks do this in a few moves a cell on most grids, but can go quadratic. So, as introsort
 * does, the sweep watches its own cost and hands over to tries when the stacks overspend.
 */
import { Arcs } from './arcs.ts';
import { Arena } from './arena.ts';
import type { Grid } from './grid.ts';
import { StackSweep } from './stack-sweep.ts';
import { TrieSweep } from './trie-sweep.ts';

/** The moves that the stacks earn with each cell: about what it would cost on tries. Uniform grids use 3 to 6. */
const EARNED_PER_CELL = 10;
/** The most that they can save up for a burst, for each cell of the grid. */
const SAVED_PER_CELL = 1;

/** `savings` is how many moves the stacks may be ahead of their earnings; with 0 the tries do it all. */
export function findArcs(
  grid: Grid,
  arena: Arena = new Arena(),
  savings: number = SAVED_PER_CELL * grid.tolls.length,
): Arcs {
  const arcs = new Arcs(grid, arena);
  const stacks = new StackSweep(grid, arena);
  let hour = 1;
  // One hour costs the stacks O(n m) at worst, so the last one cannot break the bound.
  for (let credit = savings; credit > 0 && hour < grid.hours; hour++) {
    credit = Math.min(savings, credit + EARNED_PER_CELL * grid.gates - stacks.sweep(hour, arcs));
  }
  if (hour === grid.hours) return arcs;

  const tries = new TrieSweep(grid, arena);
  stacks.forEachKey((gate, key, weight) => tries.add(gate, key, weight));
  for (; hour < grid.hours; hour++) tries.sweep(hour, arcs);
  return arcs;
}
