/** That k is the least, by an SMT solver. GRIDS and SEED choose how many grids, and which. */
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { mersenne } from 'pure-rand/generator/mersenne';
import { afterAll, expect, test } from 'vitest';
import { solve } from '../../src/solver/solve.ts';
import { caseFile, SWEEPS_ALL, toGrid } from '../support/grids.ts';
import { inputText, parseText, WRONG_FORMULAS } from '../support/plain.ts';
import { startOracle } from './oracle.ts';

const GRIDS = Number(process.env.GRIDS ?? 36);
const LEAST = ['unsat', 'sat'];

const oracle = await startOracle();
afterAll(() => oracle.stop());

/** Noise, under a ridge along the anti-diagonal that may be flat. The steeper the ridge, the larger k. */
function randomRows(generator) {
  const between = (least, most) => uniformInt(generator, least, most);
  const [n, m, slope, noise] = [between(4, 8), between(4, 8), between(0, 3), between(1, 6)];
  const ridge = (hour, gate) => Math.round(-slope * Math.abs(hour + (gate * (n - 1)) / (m - 1) - (n - 1)));
  return Array.from({ length: n }, (_, hour) =>
    Array.from({ length: m }, (_, gate) => ridge(hour, gate) + between(-noise, noise)),
  );
}

const generator = mersenne(Number(process.env.SEED ?? 2026));
const cases = [];
while (cases.length < GRIDS) {
  const rows = randomRows(generator);
  const { k } = solve(toGrid(rows));
  // No table has fewer than two gates.
  if (k > 2) cases.push({ rows, k });
}

const sample = [3, 4, 5, 6].flatMap((least) => cases.findLast(({ k }) => k === least) ?? []);
const asked = SWEEPS_ALL || process.env.GRIDS ? cases : sample;

test('the grids cover k from 3 to 6', () => {
  expect(asked.map(({ k }) => k)).toEqual(expect.arrayContaining([3, 4, 5, 6]));
});

test.each(asked)('grid %# has a table of k = $k gates, and none of fewer', async ({ rows, k }) => {
  expect(await oracle.decide(rows, k), inputText(rows)).toEqual(LEAST);
});

test.each([
  ['each arc crosses the next', 'lane-change', ['sat', 'sat']],
  ['all arcs cross one another', 'staircase', ['unsat', 'unsat']],
])('it refutes the formula "%s" on %s, where it confirms the solver', async (formula, name, replies) => {
  const { rows } = parseText(caseFile(`${name}.in`));
  expect(await oracle.decide(rows, WRONG_FORMULAS[formula](rows))).toEqual(replies);
  expect(await oracle.decide(rows, solve(toGrid(rows)).k)).toEqual(LEAST);
});
