import type { Arena } from './arena.ts';
import { FirstTrips } from './first-trips.ts';
import type { Grid } from './grid.ts';

/**
 * The pairs of hours at which f(i+1, j-1) + f(i, j) - f(i+1, j) - f(i, j-1) is positive.
 *
 * An arc's wall stands in hours i+1 .. j-1, and a cheapest trip pays its weight if the arc spans the trip
 * (docs/method.md, lemma 1). Arcs are kept in order of rising `j`, and of falling `i` within one `j`.
 */
export class Arcs {
  readonly i: Int32Array;
  readonly j: Int32Array;
  readonly weight: Float64Array;
  count = 0;
  /** With these, the arcs fix all of f. */
  readonly trips: FirstTrips;

  constructor(grid: Grid, arena: Arena) {
    // A cell makes at most one key, and two hours make at most one arc.
    const capacity = grid.hours * Math.min(grid.gates, grid.hours);
    this.i = arena.int32('arcs.i', capacity);
    this.j = arena.int32('arcs.j', capacity);
    this.weight = arena.float64('arcs.weight', capacity);
    this.trips = new FirstTrips(grid, arena);
  }

  add(i: number, j: number, weight: number): void {
    const arc = this.count++;
    this.i[arc] = i;
    this.j[arc] = j;
    this.weight[arc] = weight;
  }
}
