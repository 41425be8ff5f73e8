/** A judge-ready test set. A released case keeps its name and its bytes, so new ones go at the end. */
import { solveBytes } from '../format/solve-bytes.ts';
import { writeInput } from '../format/write.ts';
import { EDGE_CASES } from './edge-cases.ts';
import { FAMILIES } from './families.ts';
import { expectSeed, fillGrid } from './generate.ts';

export interface SuiteCase {
  /** Such as `07-ties-6x6-q1`. Names sort in the order of the suite. */
  readonly name: string;
  readonly input: Uint8Array;
  readonly answer: Uint8Array;
}

/** Grids on which a plausible formula for k is wrong, whatever the seed: see docs/method.md. */
const TRAPS = [
  ['lane-change', '6 4', '0 1 0 0\n0 0 2 0\n0 1 0 0\n0 0 2 0\n0 2 0 0\n0 0 1 0\n'],
  ['staircase', '5 5', '0 1 0 0 0\n0 0 1 2 0\n0 0 2 1 0\n0 1 1 1 0\n0 0 0 2 0\n'],
] as const;

/** The statement's own. */
const EXAMPLES = [
  ['example-1-q1', '3 6 1\n-1 0 4 0 -3 0\n-4 1 5 2 -5 2\n-5 2 3 0 -2 2\n'],
  ['example-2-q0', '5 7 0\n0 0 0 8 0 0 0\n0 7 6 5 9 7 0\n0 0 0 5 9 6 0\n9 4 0 4 4 7 0\n0 0 0 9 8 6 0\n'],
] as const;

const PATTERNS = { ...FAMILIES, ...EDGE_CASES };

type Shape = readonly [name: keyof typeof PATTERNS, n: number, m: number, k?: number];

const BROAD: readonly Shape[] = [
  ['uniform', 2, 2],
  ['ties', 3, 3],
  ['ties', 8, 8],
  ['chosen', 12, 12, 2],
  ['chosen', 12, 12, 12],
  ['uniform', 40, 40],
  ['dense', 60, 40],
  ['extremes', 2, 30_000],
  ['extremes', 30_000, 2],
  ['uniform', 30_000, 10],
  ['ties', 1000, 300],
  ['nested', 10, 30_000],
  ['nested', 30_000, 10],
  ['waves', 30_000, 10],
  ['extremes', 547, 548],
  ['dense', 1000, 300],
  ['dense', 547, 548],
  ['chosen', 547, 548, 547],
];

const AIMED: readonly Shape[] = [
  ['fall', 2, 2],
  ['fall', 2, 30_000],
  ['rise', 2, 30_000],
  ['fall', 30_000, 2],
  ['rise', 10, 30_000],
  ['rise', 30_000, 10],
  ['fall', 547, 548],
  ['stairs', 3, 30_000, 3],
  ['stairs', 10, 30_000, 10],
  ['stairs', 30_000, 10, 10],
  ['stairs', 548, 547, 547],
  ['dense', 10, 30_000],
  ['dense', 100, 3000],
  ['ripples', 3000, 100],
  ['ripples', 30_000, 10],
  ['drain', 30_000, 10],
  ['seep', 30_000, 10],
];

/** Every shape with q = 0 and q = 1, all within the judge's limits. @throws RangeError */
export function* generateSuite(seed: number = 1): Generator<SuiteCase> {
  expectSeed(seed);
  let number = 0;
  const next = (label: string, input: Uint8Array): SuiteCase => ({
    name: `${String(++number).padStart(2, '0')}-${label}`,
    input,
    answer: solveBytes(input),
  });
  function* pair([name, n, m, k = 2]: Shape): Generator<SuiteCase> {
    for (const q of [0, 1] as const) {
      const grid = fillGrid(PATTERNS[name].tolls, n, m, k, (seed * 1009 + number) % 2 ** 32);
      yield next(`${name}-${n}x${m}-q${q}`, writeInput({ grid, q }));
    }
  }

  for (const [name, size, rows] of TRAPS) {
    for (const q of [0, 1]) yield next(`${name}-q${q}`, new TextEncoder().encode(`${size} ${q}\n${rows}`));
  }
  for (const shape of BROAD) yield* pair(shape);
  for (const [name, text] of EXAMPLES) yield next(name, new TextEncoder().encode(text));
  for (const shape of AIMED) yield* pair(shape);
}
