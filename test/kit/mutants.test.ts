/** What the suite is worth, measured by the wrong programs that it fails. */
import { expect, test } from 'vitest';
import { checkBytes } from '../../src/index.ts';
import { listSuite } from '../../src/kit/suite.ts';
import { bytes, SWEEPS_ALL } from '../support/grids.ts';
import { parseText, tableText } from '../support/plain.ts';
import { Crash, type Habits, RIGHT, runEntry } from './entry.ts';
import { IN_BOTH_HALVES, IN_THE_TABLE } from './mutants.ts';

const cases = new Map();

/** Only the cases that some mutant needs are generated, and each once. */
function caseNamed(name: string) {
  if (!cases.has(name)) {
    const input = listSuite()
      .find((each) => each.name.replace(/^\d+-/, '') === name)
      .generate();
    cases.set(name, { input, tolls: parseText(input).rows });
  }
  return cases.get(name);
}

/** Whether the entry passes a grid with q = 0, and with q = 1. */
function passes(grid: string, habits: Partial<Habits>) {
  return [0, 1].map((q) => {
    const { input, tolls } = caseNamed(`${grid}-q${q}`);
    try {
      const { k, rows } = runEntry(tolls, q, { ...RIGHT, ...habits });
      return checkBytes(input, bytes(`${k}\n${tableText(rows)}`)).verdict === 'accepted';
    } catch (error) {
      if (error instanceof Crash) return false;
      throw error;
    }
  });
}

/** The sample leaves out the grids of the judge's full size. */
function isTried([, grid]) {
  const [, n = 0, m = 0] = /(\d+)x(\d+)/.exec(grid) ?? [];
  return SWEEPS_ALL || n * m < 100_000;
}

const [inBothHalves, inTheTable] = [IN_BOTH_HALVES.filter(isTried), IN_THE_TABLE.filter(isTried)];
const grids = new Set([...inBothHalves, ...inTheTable].map(([, grid]) => grid));

test.each([...grids])('with no mistake, the entry passes %s', (grid) => {
  expect(passes(grid, {})).toEqual([true, true]);
});

test.each(inBothHalves)('each half catches %s, on %s', (_, grid, habits) => {
  expect(passes(grid, habits)).toEqual([false, false]);
});

test.each(inTheTable)('the half with q = 1 catches %s, on %s', (_, grid, habits) => {
  expect(passes(grid, habits)).toEqual([true, false]);
});
