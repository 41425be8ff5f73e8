/**
 * Weighted sets of hours as path-compressed binary tries with subtree sums.
 *
 * A set is the number of its root, and an operation consumes the sets that it is given. A split
 * costs O(log n), and a merge O(log n) amortised, however the keys interleave.
 */
import type { Arena } from './arena.ts';

export const EMPTY = 0;

/** A node is four integers side by side, and its number is the offset of the first. */
const LOW = 0;
const HIGH = 1;
/** A leaf's key. In a fork, any key with the bits that all keys below it share. */
const KEY = 2;
/** The highest bit in which the keys below a fork differ; 0 in a leaf. */
const BIT = 3;

/** The empty set needs no fields, so two of them serve as links to the roots of results. */
const RESULT = EMPTY + LOW;
const TAKEN = EMPTY + HIGH;

export class Tries {
  private readonly nodes: Int32Array;
  private readonly sums: Float64Array;
  private lastNode = EMPTY;
  /** Dropped nodes, linked through LOW. */
  private spare = EMPTY;

  /** Room for `maxKeys` keys at one time, over all sets. */
  constructor(maxKeys: number, arena: Arena) {
    this.nodes = arena.int32('tries.nodes', 4 * (2 * maxKeys + 1));
    this.sums = arena.float64('tries.sums', 2 * maxKeys + 1);
    this.sums[EMPTY] = 0;
  }

  /** What the latest `split` took off. */
  get taken(): number {
    return this.nodes[TAKEN];
  }

  weightOf(set: number): number {
    return this.sums[set >> 2];
  }

  leaf(key: number, weight: number): number {
    const node = this.make(key, 0);
    this.sums[node >> 2] = weight;
    return node;
  }

  /** The union of two sets; the weights of a key that is in both add up. */
  merge(one: number, other: number): number {
    if (one === EMPTY || other === EMPTY) return one | other;
    this.nodes[RESULT] = one;
    this.mergeInto(RESULT, other);
    return this.nodes[RESULT];
  }

  /** Moves a positive `weight` of the largest keys, or all there is, to `taken`. Returns the rest. */
  split(set: number, weight: number): number {
    const { nodes, sums } = this;
    // Each fork on the way down goes to one side whole, and leaves a link there to be filled.
    let restLink = RESULT;
    let takenLink = TAKEN;
    let node = set;
    let wanted = weight;
    if (wanted >= sums[set >> 2]) {
      nodes[TAKEN] = set;
      return EMPTY;
    }
    // From here on, `wanted` is less than the node weighs.
    while (nodes[node + BIT] !== 0) {
      const high = nodes[node + HIGH];
      const highWeight = sums[high >> 2];
      if (wanted < highWeight) {
        sums[node >> 2] -= wanted;
        nodes[restLink] = node;
        restLink = node + HIGH;
        node = high;
      } else if (wanted > highWeight) {
        sums[node >> 2] = wanted;
        wanted -= highWeight;
        nodes[takenLink] = node;
        takenLink = node + LOW;
        node = nodes[node + LOW];
      } else {
        break;
      }
    }

    if (nodes[node + BIT] === 0) {
      sums[node >> 2] -= wanted;
      nodes[restLink] = node;
      nodes[takenLink] = this.leaf(nodes[node + KEY], wanted);
    } else {
      nodes[restLink] = nodes[node + LOW];
      nodes[takenLink] = nodes[node + HIGH];
      this.drop(node);
    }
    return nodes[RESULT];
  }

  /** Visits the keys of a set from the largest down, and frees it. */
  drain(set: number, visit: (key: number, weight: number) => void): void {
    if (set === EMPTY) return;
    if (this.nodes[set + BIT] === 0) {
      visit(this.nodes[set + KEY], this.sums[set >> 2]);
    } else {
      this.drain(this.nodes[set + HIGH], visit);
      this.drain(this.nodes[set + LOW], visit);
    }
    this.drop(set);
  }

  /** Merges `set` into the set that `start` links to. Neither is empty. */
  private mergeInto(start: number, set: number): void {
    const { nodes, sums } = this;
    let link = start;
    let narrow = set;
    for (;;) {
      let wide = nodes[link];
      if (nodes[wide + BIT] < nodes[narrow + BIT]) {
        nodes[link] = narrow;
        narrow = wide;
        wide = nodes[link];
      }
      const bit = nodes[wide + BIT];
      const differ = nodes[wide + KEY] ^ nodes[narrow + KEY];
      if (differ !== 0 && differ >= 2 * bit) {
        const parting = 1 << (31 - Math.clz32(differ));
        nodes[link] = nodes[wide + KEY] & parting ? this.fork(narrow, wide, parting) : this.fork(wide, narrow, parting);
        return;
      }

      const weight = sums[narrow >> 2];
      const narrowBit = nodes[narrow + BIT];
      sums[wide >> 2] += weight;
      if (bit > narrowBit) {
        // Most of a merge is this plain descent, through forks that cover all of the narrow set.
        const key = nodes[narrow + KEY];
        link = wide + (key & bit ? HIGH : LOW);
        for (let fork = nodes[link]; ; fork = nodes[link]) {
          const forkBit = nodes[fork + BIT];
          if (forkBit <= narrowBit || (nodes[fork + KEY] ^ key) >= 2 * forkBit) break;
          sums[fork >> 2] += weight;
          link = fork + +((key & forkBit) !== 0);
        }
        continue;
      }
      // The two cover the same range. This is the step that the freed node pays for.
      const low = nodes[narrow + LOW];
      const high = nodes[narrow + HIGH];
      this.drop(narrow);
      if (bit === 0) return;
      this.mergeInto(wide + LOW, low);
      link = wide + HIGH;
      narrow = high;
    }
  }

  private fork(low: number, high: number, bit: number): number {
    const node = this.make(this.nodes[low + KEY], bit);
    this.nodes[node + LOW] = low;
    this.nodes[node + HIGH] = high;
    this.sums[node >> 2] = this.sums[low >> 2] + this.sums[high >> 2];
    return node;
  }

  private make(key: number, bit: number): number {
    let node = this.spare;
    if (node === EMPTY) {
      this.lastNode += 4;
      node = this.lastNode;
    } else {
      this.spare = this.nodes[node + LOW];
    }
    this.nodes[node + KEY] = key;
    this.nodes[node + BIT] = bit;
    return node;
  }

  private drop(node: number): void {
    this.nodes[node + LOW] = this.spare;
    this.spare = node;
  }
}
