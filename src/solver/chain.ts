/** The certificate for k: a chain with as many arcs as there are lanes. O(arcs log k). */
import type { Arcs } from './arcs.ts';
import type { Lanes } from './pack-lanes.ts';

/** An arc as users read it, with hours counted from 1. */
export interface Arc {
  readonly i: number;
  readonly j: number;
  readonly weight: number;
}

/**
 * The two bounds are those of lemma 9 in docs/method.md. Within them lies a list with an arc for each lane, in which
 * each arc precedes the next, and every such list of that length or more is a chain.
 */
export function findChain(arcs: Arcs, lanes: Lanes): Arc[] {
  const latestStart = lanes.fullAt - 1;
  const earliestEnd = lanes.fullAt - lanes.count + 2;

  // Patience sorting on i. Arcs with one j are in order of falling i, so none precedes another.
  const tails: number[] = [];
  const before = new Int32Array(arcs.count);
  for (let arc = 0; arc < arcs.count; arc++) {
    if (arcs.i[arc] > latestStart || arcs.j[arc] < earliestEnd) continue;
    let low = 0;
    let high = tails.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (arcs.i[tails[middle]] < arcs.i[arc]) low = middle + 1;
      else high = middle;
    }
    if (low > 0) before[arc] = tails[low - 1];
    tails[low] = arc;
  }

  const chain: Arc[] = [];
  for (let arc = tails[tails.length - 1]; chain.length < tails.length; arc = before[arc]) {
    chain.push({ i: arcs.i[arc] + 1, j: arcs.j[arc] + 1, weight: arcs.weight[arc] });
  }
  return chain.reverse();
}
