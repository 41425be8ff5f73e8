import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { mersenne } from 'pure-rand/generator/mersenne';
import type { Input } from '../format/input/input.ts';
import { FAMILIES, type Family } from '../kit/families.ts';
import { generateGrid } from '../kit/generate.ts';

/** Mistakes about chains seldom show in fewer than 7 hours of random tolls, and in 12 they often do. */
const MAX_SIDE = 12;

/** Enough to meet every family, size and q many times. */
const MAX_PASSED_OVER = 100_000;

/**
 * The same sequence every time: each family in turn, with both values of q, in sizes that start at 2 by 2. The names
 * are like the suite's, such as `8-nested-3x4-q1`. It ends only if none is wanted any more.
 */
export function* smallInputs(isWanted: (name: string) => boolean = () => true): Generator<Input> {
  const families = Object.keys(FAMILIES) as Family[];
  const generator = mersenne(1);
  const upTo = (most: number): number => uniformInt(generator, 2, most);
  for (let seed = 0, lastWanted = 0; seed - lastWanted < MAX_PASSED_OVER; seed++) {
    const family = families[(seed >> 1) % families.length];
    const side = Math.min(2 + (seed >> 1), MAX_SIDE);
    const [n, m] = [upTo(side), upTo(side)];
    const k = family === 'chosen' ? upTo(Math.min(n, m)) : undefined;
    const q = seed % 2 === 0 ? 0 : 1;
    if (!isWanted(`${seed + 1}-${family}-${n}x${m}-q${q}`)) continue;
    lastWanted = seed;
    yield { grid: generateGrid({ family, n, m, k, seed }), q };
  }
}
