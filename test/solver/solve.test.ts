import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateGrid } from '../../src/kit/generate.ts';
import { Arena } from '../../src/solver/arena.ts';
import { findDifference } from '../../src/solver/compare.ts';
import { findArcs } from '../../src/solver/find-arcs.ts';
import { solve } from '../../src/solver/solve.ts';
import { findFlaw } from '../../src/solver/verify.ts';
import {
  anyRows,
  CASES,
  caseFile,
  FAMILY_NAMES,
  optionsFor,
  runs,
  SWEEPS_ALL,
  toGrid,
  toRows,
} from '../support/grids.ts';
import { parseText, plainArcs, plainF, plainK, plainTable } from '../support/plain.ts';

const kOf = (rows) => solve(toGrid(rows)).k;
const listOf = (arcs) =>
  Array.from({ length: arcs.count }, (_, at) => ({ i: arcs.i[at], j: arcs.j[at], weight: arcs.weight[at] }));
const forAll = (side, numRuns, check) => fc.assert(fc.property(anyRows(side), check), { numRuns: runs(numRuns) });

test.each(Object.entries(CASES))('%s needs %i gates', (name, k) => {
  expect(kOf(parseText(caseFile(`${name}.in`)).rows)).toBe(k);
});

describe('against the plain table of f', () => {
  test.each([
    ['stacks', Infinity],
    ['tries', 0],
  ])('the arcs on %s are its non-zero weights', async (_, savings) => {
    await forAll(16, 1000, (rows) => {
      expect(listOf(findArcs(toGrid(rows), new Arena(), savings))).toEqual(plainArcs(rows));
    });
  });

  test.each([
    ['stacks', Infinity],
    ['tries', 0],
  ])('the trips that the %s find on their way are its first row and its diagonal', async (_, savings) => {
    await forAll(16, 1000, (rows) => {
      const { fromStart, withinHour } = findArcs(toGrid(rows), new Arena(), savings).trips;
      const f = plainF(rows);
      expect([[...fromStart], [...withinHour]]).toEqual([f[0], f.map((row, hour) => row[hour])]);
    });
  });

  test('the new table has the same f, and k <= min(n, m)', async () => {
    await forAll(16, 2000, (rows) => {
      const solution = solve(toGrid(rows));
      const table = toRows(solution.table());
      expect(plainF(table)).toEqual(plainF(rows));
      expect(table[0]).toHaveLength(solution.k);
      expect(solution.k).toBeLessThanOrEqual(Math.min(rows.length, rows[0].length));
    });
  });

  test('the new table is the one that the rule for lanes gives', async () => {
    await forAll(16, 1000, (rows) => {
      expect(toRows(solve(toGrid(rows)).table())).toEqual(plainTable(rows));
    });
  });

  test('k is that of the longest chain, by exhaustive search', async () => {
    await forAll(9, 2000, (rows) => {
      expect(kOf(rows)).toBe(plainK(rows));
    });
  });

  test('the same holds when k is large', () => {
    const rows = toRows(generateGrid({ family: 'dense', n: 70, m: 70 }));
    const solution = solve(toGrid(rows));
    expect(solution.k).toBeGreaterThan(50);
    expect(plainF(toRows(solution.table()))).toEqual(plainF(rows));
  });
});

describe('k stays the same', () => {
  const noise = (hour, gate) => ((hour * 31 + gate * 17) % 23) - 11;
  test.each([
    ['when the grid is turned half a circle', (rows) => rows.map((row) => row.toReversed()).reverse()],
    ['when each gate gets a constant', (rows) => rows.map((row) => row.map((toll, gate) => toll + noise(0, gate)))],
    ['when the end gates change', (rows) => rows.map((row, h) => row.with(0, noise(h, 0)).with(-1, noise(h, 1)))],
    ['when an answer is solved again', (rows) => toRows(solve(toGrid(rows)).table())],
  ])('%s', async (_, change) => {
    await forAll(30, 300, (rows) => {
      expect(kOf(change(rows))).toBe(kOf(rows));
    });
  });
});

test('the certificate holds by the plain recurrence', async () => {
  await forAll(30, 1000, (rows) => {
    const solution = solve(toGrid(rows));
    expect(findFlaw(toGrid(rows), solution.k, solution.chain())).toBeUndefined();
  });
});

test('the stacks hand over to the tries midway with the arcs unchanged', () => {
  for (const savings of [1, 100, 10_000]) {
    const grid = generateGrid({ family: 'waves', n: 3000, m: 10, seed: savings });
    const arena = new Arena();
    const asked = new Set();
    const int32 = arena.int32.bind(arena);
    arena.int32 = (name, length) => asked.add(name) && int32(name, length);
    expect(listOf(findArcs(grid, arena, savings))).toEqual(listOf(findArcs(grid, new Arena(), Infinity)));
    expect(asked).toContain('tries.nodes');
  }
});

test('what an arena holds from earlier jobs changes nothing', async () => {
  const used = new Arena();
  await forAll(20, 500, (rows) => {
    expect(solve(toGrid(rows), used).table()).toEqual(solve(toGrid(rows)).table());
    expect(listOf(findArcs(toGrid(rows), used, 0))).toEqual(listOf(findArcs(toGrid(rows))));
  });
});

const SHAPES = [
  [30_000, 10],
  [547, 548],
  [10, 30_000],
  [2, 30_000],
  [30_000, 2],
];

describe.each(SHAPES.map((shape, at) => [...shape, at]))('at %i by %i', (n, m, at) => {
  // In the sample, each family has one shape.
  const families = FAMILY_NAMES.filter((_, family) => SWEEPS_ALL || family % SHAPES.length === at);
  test.each(families)('%s has a table within 10^12, and a proof that none is smaller', (family) => {
    const grid = generateGrid(optionsFor(family, n, m));
    const solution = solve(grid);
    const table = solution.table();
    expect(table.tolls.every((toll) => Number.isInteger(toll) && Math.abs(toll) <= 1e12)).toBe(true);
    expect(findDifference(grid, findArcs(grid, new Arena(), 0), table)).toBeUndefined();
    expect(findFlaw(grid, solution.k, solution.chain())).toBeUndefined();
  });
});
