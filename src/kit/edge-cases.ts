/** Patterns that only the suite uses. Each is aimed at a mistake that random tolls let through. */
import { MAX_TOLL } from '../format/limits.ts';
import type { Recipe, TollAt } from './families.ts';

export const EDGE_CASES = {
  fall: { tolls: fall },
  rise: { tolls: rise },
  stairs: { tolls: stairs },
  ripples: { tolls: ripples },
  drain: { tolls: drain },
  seep: { tolls: seep },
} as const;

/** An hour of the highest toll, an hour of the lowest, and so on: the largest sums of either sign. */
function fall(): TollAt {
  return (hour) => (hour % 2 === 0 ? MAX_TOLL : -MAX_TOLL);
}

/** The same from the lowest toll, so that waiting saves all that it can. */
function rise(): TollAt {
  return (hour) => (hour % 2 === 0 ? -MAX_TOLL : MAX_TOLL);
}

/**
 * A chain of k - 2 walls in the last hours of the day, as in `chosen`, but each wall spans its share
 * of the inner gates. Where there are enough of them it weighs 2^32, which in 32 bits is nothing.
 */
function stairs({ hours, gates, k }: Recipe): TollAt {
  const span = Math.floor((gates - 2) / (k - 2));
  return (hour, gate) => {
    const wall = hours - 2 - hour;
    const place = gate - 1 - wall * span;
    if (wall < 0 || wall >= k - 2 || place < 0 || place >= span) return -MAX_TOLL;
    const unplaced = Math.max(0, 2 ** 32 - place * 2 * MAX_TOLL);
    return Math.min(unplaced, 2 * MAX_TOLL) - MAX_TOLL;
  };
}

/** Parabolic ridges that reach each gate an hour before the gate to its left: two arcs for every three cells. */
function ripples({ gates, random }: Recipe): TollAt {
  const period = 16 * gates;
  return (hour, gate) => {
    const offCrest = (2 * ((hour + gate) % period)) / period - 1;
    return Math.round(MAX_TOLL * (0.9 - 1.8 * offCrest * offCrest)) + random(0, 20);
  };
}

/**
 * Every gate gains a key an hour until midday, and then loses a little weight an hour. So all
 * afternoon a small carry meets sets of n / 2 keys, and a merge that copies them is quadratic.
 */
function drain({ hours, gates, random }: Recipe): TollAt {
  const step = Math.floor((4 * MAX_TOLL) / hours);
  const tolls = new Int32Array(gates).fill(-MAX_TOLL);
  return (hour, gate) => {
    tolls[gate] += 2 * hour < hours ? random(step >> 1, step) : -random(1, 3);
    return tolls[gate];
  };
}

/**
 * Odd gates fill in one hour and drain all day, while even gates gain a key in most hours. So the
 * oldest key keeps arriving under all the others, and a merge in place is quadratic too.
 */
function seep({ hours, gates, random }: Recipe): TollAt {
  const step = Math.floor((2 * MAX_TOLL) / hours);
  const tolls = new Int32Array(gates).fill(-MAX_TOLL);
  return (hour, gate) => {
    if (gate % 2 === 1) return hour === 0 ? -MAX_TOLL : MAX_TOLL - hour;
    tolls[gate] += random(0, step);
    return tolls[gate];
  };
}
