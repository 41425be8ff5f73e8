/**
 * Compares f of two grids exactly, with no table of it. O(n m log n).
 *
 * f is fixed by its first row, its diagonal and its arcs (docs/method.md, lemma 1), so only those are compared.
 */
import type { Arcs } from './arcs.ts';
import { findArcs } from './find-arcs.ts';
import type { Grid } from './grid.ts';
import { tripCosts } from './trips.ts';

/** A trip from hour `i` to hour `j`, counted from 0, that costs the wrong amount. */
export interface Difference {
  readonly i: number;
  readonly j: number;
  readonly expected: number;
  readonly found: number;
}

/** Both grids have the same hours, and in each the number of gates times any toll is below 2^51. */
export function findDifference(grid: Grid, arcs: Arcs, other: Grid): Difference | undefined {
  const suspect = firstUnequalArc(arcs, findArcs(other));
  // An arc's weight is made of four values of f, from rows i and i + 1. One of them must differ.
  const starts = suspect === undefined ? [0] : [0, suspect, suspect + 1];
  for (const i of starts) {
    const expected = tripCosts(grid, i);
    const found = tripCosts(other, i);
    for (let j = i; j < grid.hours; j++) {
      if (expected.withinHour[j] !== found.withinHour[j]) {
        return { i: j, j, expected: expected.withinHour[j], found: found.withinHour[j] };
      }
      if (expected.fromStart[j] !== found.fromStart[j]) {
        return { i, j, expected: expected.fromStart[j], found: found.fromStart[j] };
      }
    }
  }
  return undefined;
}

/** The `i` of the first arc that one list lacks or weighs differently. */
function firstUnequalArc(one: Arcs, other: Arcs): number | undefined {
  const shared = Math.min(one.count, other.count);
  for (let arc = 0; arc < shared; arc++) {
    if (one.j[arc] !== other.j[arc]) return (one.j[arc] < other.j[arc] ? one : other).i[arc];
    if (one.i[arc] !== other.i[arc] || one.weight[arc] !== other.weight[arc]) {
      return Math.max(one.i[arc], other.i[arc]);
    }
  }
  if (one.count === other.count) return undefined;
  return (one.count > shared ? one : other).i[shared];
}
