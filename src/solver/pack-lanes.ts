/**
 * The arcs packed into the fewest lanes, in O((n k + arcs) log n).
 *
 * A lane is an inner gate of the new table, and lane 0 is next to the last gate. A wall enters above the highest lane,
 * and in each hour moves down until the next lane held, an hour ago, a wall with a smaller `j`. By lemmas 5 and 6 of
 * docs/method.md, that is the page's rule for lanes. Here the carry is the walls that are on their way down.
 */
import type { Arcs } from './arcs.ts';
import { Arena } from './arena.ts';
import { LaneTrees, NONE } from './lane-trees.ts';

export interface Lanes {
  readonly count: number;
  /** The hour in which the highest lane first keeps weight. */
  readonly fullAt: number;
  /** Hour after hour, the toll of each lane in use by then, the highest lane first. */
  readonly tolls: Float64Array;
  /** Where each hour's tolls end in `tolls`. */
  readonly ends: Int32Array;
}

export function packLanes(arcs: Arcs, hours: number, arena: Arena = new Arena()): Lanes {
  const packing = new Packing(arcs, hours, arena);
  for (let hour = 1; hour < hours; hour++) packing.addHour(hour);
  return packing;
}

class Packing implements Lanes {
  count = 0;
  fullAt = 0;
  readonly tolls: Float64Array;
  readonly ends: Int32Array;
  private readonly trees: LaneTrees;
  private readonly lanes: Int32Array;

  constructor(arcs: Arcs, hours: number, arena: Arena) {
    this.trees = new LaneTrees(arcs, hours, arena);
    this.lanes = arena.int32('lanes.roots', hours).fill(NONE);
    // Like the arcs, the tolls number at most n * min(n, m).
    this.tolls = arena.float64('lanes.tolls', arcs.weight.length);
    this.ends = arena.int32('lanes.ends', hours);
    this.ends[0] = 0;
  }

  addHour(hour: number): void {
    const { trees, lanes, tolls, ends } = this;
    const never = ends.length;
    let { count } = this;
    let end = ends[hour - 1];
    let carry = trees.startingAt(hour - 1);
    // Going down, the next lower lane is still as the previous hour left it.
    for (let lane = count; lane >= 0; lane--) {
      if (carry !== NONE || lanes[lane] !== NONE) {
        let limit = hour;
        if (lane > 0) limit = lanes[lane - 1] === NONE ? never : trees.smallestKey(lanes[lane - 1]);
        lanes[lane] = trees.pass(carry, lanes[lane], limit);
        carry = trees.passed;
      }
      if (lane === count && lanes[lane] !== NONE) {
        this.count = ++count;
        this.fullAt = hour;
      }
      if (lane < count) tolls[end++] = trees.weightOf(lanes[lane]);
    }
    ends[hour] = end;
  }
}
