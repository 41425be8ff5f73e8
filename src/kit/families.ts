/**
 * The families of generated grids. They use only arithmetic that IEEE 754 fixes to the last bit, so
 * a seed gives the same grid on every machine.
 */
import { MAX_TOLL } from '../format/limits.ts';

export interface Recipe {
  readonly hours: number;
  readonly gates: number;
  readonly k: number;
  /** A uniform integer from `low` to `high`, both included. */
  readonly random: (low: number, high: number) => number;
}

/** Called for each cell in reading order. */
export type TollAt = (hour: number, gate: number) => number;

export type Pattern = (recipe: Recipe) => TollAt;

const PEAK = 900_000;
const NOISE = 20;

export const FAMILIES = {
  uniform: { about: 'any toll, equally likely; k stays small', tolls: uniform },
  ties: { about: 'tolls of -1, 0 and 1; many trips cost the same', tolls: ties },
  extremes: { about: 'only the lowest and the highest toll, equally likely', tolls: extremes },
  nested: { about: 'tolls that peak at midday; long arcs, one inside another', tolls: nested },
  dense: { about: 'a ridge along the anti-diagonal; dense arcs and large k', tolls: dense },
  waves: { about: 'five such ridges; on tall grids, keys interleave in merges', tolls: waves },
  chosen: { about: 'a grid that needs exactly the k you choose', tolls: chosen },
} as const;

export type Family = keyof typeof FAMILIES;

function uniform({ random }: Recipe): TollAt {
  return () => random(-MAX_TOLL, MAX_TOLL);
}

function ties({ random }: Recipe): TollAt {
  return () => random(-1, 1);
}

function extremes({ random }: Recipe): TollAt {
  return () => (random(0, 1) === 0 ? -MAX_TOLL : MAX_TOLL);
}

function nested({ hours, random }: Recipe): TollAt {
  return (hour) => Math.round(PEAK * (1 - Math.abs((2 * hour) / (hours - 1) - 1))) + random(0, NOISE);
}

function dense(recipe: Recipe): TollAt {
  return ridges(recipe, 1);
}

function waves(recipe: Recipe): TollAt {
  return ridges(recipe, 5);
}

/** Parabolic ridges that run parallel to the anti-diagonal. */
function ridges({ hours, gates, random }: Recipe, count: number): TollAt {
  return (hour, gate) => {
    const offCrest = (((hour / (hours - 1) + gate / (gates - 1)) * count) % 2) - 1;
    return Math.round(PEAK * (1 - 2 * offCrest * offCrest)) + random(0, NOISE);
  };
}

/**
 * Only k - 2 inner gates change with the hour, so k gates are enough. Each has a high wall for one
 * hour, one hour before the gate to its left. Those walls are a chain of k - 2 arcs, so k are needed:
 * the noise, summed over under 1,732 gates, stays far below a wall.
 */
function chosen({ hours, gates, k, random }: Recipe): TollAt {
  const firstWall = random(1, hours - k + 1);
  const wallHour = new Int32Array(gates);
  const base = Int32Array.from(wallHour, () => random(-MAX_TOLL / 2, 0));
  for (let gate = 1, left = k - 2; left > 0; gate++) {
    if (random(1, gates - 1 - gate) <= left) wallHour[gate] = firstWall + --left;
  }
  return (hour, gate) => {
    if (gate === 0 || gate === gates - 1) return random(-MAX_TOLL, MAX_TOLL);
    if (wallHour[gate] === 0) return base[gate];
    return base[gate] + (hour === wallHour[gate] ? random(MAX_TOLL / 2, MAX_TOLL) : random(0, NOISE));
  };
}
