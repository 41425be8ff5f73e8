/** The sweep on mergeable tries: amortised O(log n) a cell on every grid. */
import type { Arcs } from './arcs.ts';
import type { Arena } from './arena.ts';
import type { Grid } from './grid.ts';
import { EMPTY, Tries } from './tries.ts';

export class TrieSweep {
  private readonly grid: Grid;
  private readonly tries: Tries;
  private readonly sets: Int32Array;

  constructor(grid: Grid, arena: Arena) {
    this.grid = grid;
    // A cell makes at most one key: a new one, or the second part of one that it splits.
    this.tries = new Tries(grid.hours * grid.gates, arena);
    this.sets = arena.int32('tries.sets', grid.gates).fill(EMPTY);
  }

  add(gate: number, key: number, weight: number): void {
    this.sets[gate] = this.tries.merge(this.sets[gate], this.tries.leaf(key, weight));
  }

  /** Takes the carry of `hour` across the inner gates, and adds what leaves to `arcs`. */
  sweep(hour: number, arcs: Arcs): void {
    const { tries, sets } = this;
    const { gates, tolls } = this.grid;
    const row = hour * gates;
    let carry = EMPTY;
    let excess = 0;
    let risen = 0;
    for (let gate = 1; gate < gates - 1; gate++) {
      sets[gate] = tries.merge(sets[gate], carry);
      excess += tolls[row - gates + gate] - tolls[row + gate];
      if (excess > 0) {
        sets[gate] = tries.split(sets[gate], excess);
        carry = tries.taken;
      } else {
        if (excess < 0) this.add(gate, hour - 1, -excess);
        risen -= excess;
        carry = EMPTY;
        excess = 0;
      }
    }
    arcs.trips.addHour(hour, excess - risen, excess - tries.weightOf(carry));
    tries.drain(carry, (key, weight) => arcs.add(key, hour, weight));
  }
}
