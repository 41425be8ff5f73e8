/** Cases, conversions and random grids. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { FAMILIES } from '../../src/kit/families.ts';
import { generateGrid } from '../../src/kit/generate.ts';
import { rowOf } from '../../src/solver/grid.ts';

export const CASES_FOLDER = join(import.meta.dirname, '..', 'cases');
export const CASES = { 'example-1': 3, 'example-2': 3, 'lane-change': 4, staircase: 5 };
export const caseFile = (name: string) => readFileSync(join(CASES_FOLDER, name));

export const bytes = (text: string) => Buffer.from(text);
export const text = (data: Uint8Array) => Buffer.from(data).toString();

export const toGrid = (rows) => ({ hours: rows.length, gates: rows[0].length, tolls: Float64Array.from(rows.flat()) });
export const toRows = (grid) => Array.from({ length: grid.hours }, (_, hour) => [...rowOf(grid, hour)]);

/** `npm test` runs a sample of each sweep, and `SWEEP=all` runs all of it. */
export const SWEEPS_ALL = process.env.SWEEP === 'all';
export const runs = (all: number) => (SWEEPS_ALL ? all : Math.ceil(all / 5));

export const FAMILY_NAMES = Object.keys(FAMILIES);

/** Options for a grid of any family, where `chosen` gets the largest k. */
export function optionsFor(family, n: number, m: number, seed = 1) {
  return { family, n, m, seed, k: family === 'chosen' ? Math.min(n, m) : undefined };
}

/** Grids of up to `side` by `side`: free ones, which shrink well, and ones from every family. */
export function anyRows(side: number) {
  const length = fc.noBias(fc.integer({ min: 2, max: side }));
  const free = fc.tuple(length, length, fc.constantFrom(1, 2, 5, 1_000_000)).chain(([n, m, max]) => {
    const row = fc.array(fc.integer({ min: -max, max }), { minLength: m, maxLength: m });
    return fc.array(row, { minLength: n, maxLength: n });
  });
  const generated = fc
    .tuple(fc.constantFrom(...FAMILY_NAMES), length, length, fc.nat())
    .map(([family, n, m, seed]) => toRows(generateGrid(optionsFor(family, n, m, seed))));
  return fc.oneof(free, generated);
}
