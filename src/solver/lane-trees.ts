/**
 * The walls of a lane in order of `j`, as a splay tree whose nodes are the arcs themselves. A node's key is its `j`.
 *
 * Packing only ever puts a carry in front of a lane and cuts the result at a key. A carry has its
 * last arc at the root and a lane its first, so the join is one link, and the cut is one top-down
 * splay that brings up the two arcs beside it. Amortised O(log n), and nearly free when little changes.
 */
import type { Arcs } from './arcs.ts';
import type { Arena } from './arena.ts';

export const NONE = -1;

export class LaneTrees {
  /** What the latest `pass` let through. */
  passed = NONE;

  private readonly keys: Int32Array;
  private readonly left: Int32Array;
  private readonly right: Int32Array;
  /** The weight of a node and of its right subtree. At the root of a lane, that is all of the lane. */
  private readonly onward: Float64Array;
  /** One node beyond the arcs, from which the two sides of a cut hang while they grow. */
  private readonly hook: number;
  private readonly starting: Int32Array;

  constructor(arcs: Arcs, hours: number, arena: Arena) {
    this.keys = arcs.j;
    this.hook = arcs.count;
    this.left = arena.int32('lanes.left', arcs.count + 1);
    this.right = arena.int32('lanes.right', arcs.count + 1).fill(NONE);
    this.onward = arena.float64('lanes.onward', arcs.count);
    this.onward.set(arcs.weight.subarray(0, arcs.count));
    this.starting = arena.int32('lanes.starting', hours).fill(NONE);
    for (let arc = 0; arc < arcs.count; arc++) {
      this.left[arc] = this.starting[arcs.i[arc]];
      this.starting[arcs.i[arc]] = arc;
    }
  }

  /** The arcs with this `i`, as a carry. */
  startingAt(i: number): number {
    return this.starting[i];
  }

  smallestKey(lane: number): number {
    return this.keys[lane];
  }

  weightOf(lane: number): number {
    return lane === NONE ? 0 : this.onward[lane];
  }

  /**
   * Joins `carry` and `lane`, where no key of the carry exceeds one of the lane. The keys up to
   * `limit` go to `passed`; the others are returned as the new lane.
   */
  pass(carry: number, lane: number, limit: number): number {
    const { keys, left, right, onward, hook } = this;
    if ((carry === NONE || keys[carry] <= limit) && (lane === NONE || keys[lane] > limit)) {
      this.passed = carry;
      return lane;
    }
    let node = carry;
    if (lane !== NONE) {
      // Arcs that end together and meet never part again, so they become one.
      if (carry !== NONE && keys[carry] === keys[lane]) {
        onward[lane] += onward[carry];
        node = left[carry];
      }
      left[lane] = node;
      node = lane;
    }

    // Walk down to the cut, hanging each node on the side where it belongs. A rotation at every
    // second step in one direction halves the path, which is what makes the cost amortise.
    let lastPassed = hook;
    let aboveLastPassed = hook;
    let firstKept = hook;
    let aboveFirstKept = hook;
    let kept = 0;
    while (node !== NONE) {
      if (keys[node] <= limit) {
        const child = right[node];
        if (child !== NONE && keys[child] <= limit) {
          right[node] = left[child];
          left[child] = node;
          onward[node] -= onward[child];
          node = child;
        }
        // The node will lose what is kept from here on: the final `kept` less the present one.
        onward[node] += kept;
        right[lastPassed] = node;
        aboveLastPassed = lastPassed;
        lastPassed = node;
        node = right[node];
      } else {
        const child = left[node];
        if (child !== NONE && keys[child] > limit) {
          left[node] = right[child];
          right[child] = node;
          onward[child] += onward[node];
          node = child;
        }
        kept += onward[node];
        left[firstKept] = node;
        aboveFirstKept = firstKept;
        firstKept = node;
        node = left[node];
      }
    }

    // Lift the arc on each side of the cut to the root of its side.
    this.passed = NONE;
    if (lastPassed !== hook) {
      for (node = right[hook]; node !== lastPassed; node = right[node]) onward[node] -= onward[lastPassed];
      onward[lastPassed] -= kept;
      right[aboveLastPassed] = left[lastPassed];
      left[lastPassed] = right[hook];
      right[lastPassed] = NONE;
      this.passed = lastPassed;
    }
    if (firstKept === hook) return NONE;
    left[aboveFirstKept] = right[firstKept];
    right[firstKept] = left[hook];
    onward[firstKept] = kept;
    return firstKept;
  }
}
