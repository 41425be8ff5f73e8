/**
 * The sweep on flat stacks.
 *
 * A gate's set has its largest key on top and the carry has its smallest on top, so the two face
 * each other like the halves of a gap buffer. A cell touches only the keys where they overlap and
 * those that cross the gap, however large either is. That is O(n) a cell at worst.
 */
import type { Arcs } from './arcs.ts';
import type { Arena } from './arena.ts';
import type { Grid } from './grid.ts';

/** At the bottom of each stack lies a key that ends every loop over it. */
const BELOW_ALL = -1;
const ABOVE_ALL = 2 ** 30 - 1;

export class StackSweep {
  private readonly grid: Grid;
  /** Slots from one gate's stack to the next. A set has distinct keys, so it never outgrows them. */
  private readonly stride: number;
  private readonly tops: Int32Array;
  /**
   * A stack for each gate. The end gates have no sets, so the first one's holds the carry, and the
   * last one's the keys that are lifted off a set to be merged with it.
   */
  private readonly keys: Int32Array;
  private readonly weights: Float64Array;

  constructor(grid: Grid, arena: Arena) {
    this.grid = grid;
    // Odd, since a power of two would put every stack in the same cache set.
    this.stride = grid.hours | 1;
    this.tops = arena.int32('stacks.tops', grid.gates);
    this.keys = arena.int32('stacks.keys', grid.gates * this.stride);
    this.weights = arena.float64('stacks.weights', grid.gates * this.stride);
    for (let gate = 0; gate < grid.gates; gate++) {
      this.tops[gate] = gate * this.stride;
      this.keys[gate * this.stride] = BELOW_ALL;
    }
  }

  /** Takes the carry of `hour` across the inner gates, and adds what leaves to `arcs`. Returns the keys moved. */
  sweep(hour: number, arcs: Arcs): number {
    const { stride, tops, keys, weights } = this;
    const { gates, tolls } = this.grid;
    const row = hour * gates;
    const noneLifted = (gates - 1) * stride;
    // V8 checks an array where it is first used. Using each one here takes those checks out of the loop.
    let carryTop = tops[0];
    keys[carryTop] = ABOVE_ALL;
    weights[carryTop] = tolls[row]; // Any value: no loop reads the bottom weight.
    let excess = 0;
    /** What the carry weighs less than `excess`. Negative while it has weight to put down. */
    let wanted = 0;
    let risen = 0;
    let moves = 0;

    for (let gate = 1; gate < gates - 1; gate++) {
      const fall = tolls[row - gates + gate] - tolls[row + gate];
      excess += fall;
      wanted += fall;
      let top = tops[gate];
      const bottom = gate * stride;
      if (wanted >= 0 && top === bottom) continue;

      // Merge the overlap into the set. After it, every key of the carry is above all of the set.
      const smallest = keys[carryTop];
      let lifted = noneLifted;
      for (; keys[top] >= smallest; top--, lifted++) {
        keys[lifted] = keys[top];
        weights[lifted] = weights[top];
      }
      moves += lifted - noneLifted;
      while (lifted > noneLifted) {
        const key = keys[--lifted];
        let weight = weights[lifted];
        for (; keys[carryTop] < key; carryTop--, moves++) {
          keys[++top] = keys[carryTop];
          weights[top] = weights[carryTop];
          wanted += weights[carryTop];
        }
        if (keys[carryTop] === key) {
          weight += weights[carryTop];
          wanted += weights[carryTop--];
        }
        keys[++top] = key;
        weights[top] = weight;
      }

      // Move the gap until the carry weighs `excess`, or one of the two stacks is empty.
      if (wanted > 0) {
        for (; wanted > 0 && top > bottom; moves++) {
          const weight = weights[top];
          keys[++carryTop] = keys[top];
          if (weight > wanted) {
            weights[carryTop] = wanted;
            weights[top] = weight - wanted;
            wanted = 0;
          } else {
            weights[carryTop] = weight;
            wanted -= weight;
            top--;
          }
        }
      } else {
        for (; wanted < 0 && carryTop > 0; moves++) {
          const weight = weights[carryTop];
          keys[++top] = keys[carryTop];
          if (weight > -wanted) {
            weights[top] = -wanted;
            weights[carryTop] = weight + wanted;
            wanted = 0;
          } else {
            weights[top] = weight;
            wanted += weight;
            carryTop--;
          }
        }
        // The carry is empty and `excess` is still negative, so the previous hour becomes a key.
        if (excess < 0) {
          keys[++top] = hour - 1;
          weights[top] = -excess;
          risen -= excess;
          excess = 0;
          wanted = 0;
        }
      }
      tops[gate] = top;
    }

    for (let slot = 1; slot <= carryTop; slot++) arcs.add(keys[slot], hour, weights[slot]);
    arcs.trips.addHour(hour, excess - risen, wanted);
    return moves;
  }

  forEachKey(visit: (gate: number, key: number, weight: number) => void): void {
    for (let gate = 1; gate < this.grid.gates - 1; gate++) {
      for (let slot = gate * this.stride + 1; slot <= this.tops[gate]; slot++) {
        visit(gate, this.keys[slot], this.weights[slot]);
      }
    }
  }
}
