/** What the suite is worth, measured by the wrong programs that it fails. */
import { expect, test } from 'vitest';
import { checkBytes, generateSuite } from '../../src/index.ts';
import { bytes } from '../support/grids.ts';
import { parseText, tableText } from '../support/plain.ts';
import { Crash, type Habits, RIGHT, runEntry } from './entry.ts';
import { IN_BOTH_HALVES, IN_THE_TABLE } from './mutants.ts';

const inputs = new Map([...generateSuite()].map(({ name, input }) => [name.replace(/^\d+-/, ''), input]));

/** Whether the entry passes a grid with q = 0, and with q = 1. */
function passes(grid: string, habits: Partial<Habits>) {
  return [0, 1].map((q) => {
    const input = inputs.get(`${grid}-q${q}`);
    try {
      const { k, rows } = runEntry(parseText(input).rows, q, { ...RIGHT, ...habits });
      return checkBytes(input, bytes(`${k}\n${tableText(rows)}`)).verdict === 'accepted';
    } catch (error) {
      if (error instanceof Crash) return false;
      throw error;
    }
  });
}

const grids = new Set([...IN_BOTH_HALVES, ...IN_THE_TABLE].map(([, grid]) => grid));

test.each([...grids])('with no mistake, the entry passes %s', (grid) => {
  expect(passes(grid, {})).toEqual([true, true]);
});

test.each(IN_BOTH_HALVES)('each half catches %s, on %s', (_, grid, habits) => {
  expect(passes(grid, habits)).toEqual([false, false]);
});

test.each(IN_THE_TABLE)('the half with q = 1 catches %s, on %s', (_, grid, habits) => {
  expect(passes(grid, habits)).toEqual([true, false]);
});
