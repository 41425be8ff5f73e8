import { expect, test, vi } from 'vitest';
import { writeInput } from '../../src/format/input/write-input.ts';
import { solveBytes, validateBytes } from '../../src/index.ts';
import { generateGrid } from '../../src/kit/generate.ts';
import { solve } from '../../src/solver/solve.ts';
import { shrink } from '../../src/trial/shrink.ts';
import { smallInputs } from '../../src/trial/small-inputs.ts';
import { Stress } from '../../src/trial/stress.ts';
import { judgeFor } from '../../src/trial/verdict.ts';
import { parseText, plainK, WRONG_FORMULAS } from '../support/plain.ts';

const rowsOf = (input) => parseText(writeInput(input)).rows;

test.each(Object.entries(WRONG_FORMULAS))('a stress finds "%s" wrong, on at most 30 cells', async (_, formula) => {
  const stress = new Stress(async (input) => {
    const bytes = writeInput(input);
    const output = Buffer.from(`${Buffer.from(solveBytes(bytes))}`.replace(/\d+/, formula(rowsOf(input))));
    return { ...judgeFor(bytes)(output), output, input };
  }, 150);
  expect(await stress.shrink(await stress.search())).toBe(true);
  const rows = rowsOf(stress.failure.input);
  expect(stress.failure.message).toBe(`k is ${formula(rows)}, but the fewest gates are ${plainK(rows)}`);
  expect(rows.flat().length).toBeLessThanOrEqual(30);
});

test('neither the search nor the shrinking takes a fault for a failure', async () => {
  const judge = async (input) => ({ input, verdict: input.grid.hours < 4 ? 'fault' : 'crashed', message: 'a cap' });
  const stress = new Stress(judge, 150);
  await stress.shrink(await stress.search());
  expect(stress).toMatchObject({ accepted: 0, faultReason: 'a cap', failure: { input: { grid: { hours: 4 } } } });
});

test('shrinking ends when its time is up', async () => {
  using clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const hang = vi.fn(async ({ grid }) => {
    clock.mockReturnValue(performance.now() + 20_000);
    return { verdict: grid.tolls.length > 50 ? 'time limit' : 'accepted' };
  });
  const stress = new Stress(hang, 1);
  const input = { grid: generateGrid({ family: 'uniform', n: 12, m: 12 }), q: 1 };
  expect(await stress.shrink({ input, verdict: 'time limit' })).toBe(false);
  expect(hang).toHaveBeenCalledTimes(3);
});

test.each(Object.entries(WRONG_FORMULAS))('any failure of "%s" comes down to 30 cells', async (_, formula) => {
  const fails = async (input) => formula(rowsOf(input)) !== solve(input.grid).k;
  for (const input of smallInputs().take(400)) {
    if (!(await fails(input))) continue;
    const small = await shrink(input, fails);
    expect([await fails(small), small.q]).toEqual([true, 0]);
    expect(small.grid.tolls.length).toBeLessThanOrEqual(30);
    expect(Math.max(...small.grid.tolls.map(Math.abs))).toBeLessThan(10);
  }
  expect.hasAssertions();
});

test('keeps what the failure needs, and tries only valid inputs, each once', async () => {
  const tried = [];
  const grid = generateGrid({ family: 'extremes', n: 9, m: 9 });
  const small = await shrink({ grid, q: 1 }, async (input) => {
    validateBytes(writeInput(input));
    tried.push(Buffer.from(writeInput(input)).toString());
    return input.q === 1 && input.grid.hours >= 3 && input.grid.tolls.some((toll) => toll <= -1000);
  });
  expect(small).toMatchObject({ q: 1, grid: { hours: 3, gates: 2 } });
  expect([...small.grid.tolls.filter(Boolean)]).toEqual([-1000]);
  expect(new Set(tried).size).toBe(tried.length);
});

test('the small inputs are valid, of every size and both q, and the same each time', () => {
  const first = () => [...smallInputs().take(2000).map(writeInput)];
  const inputs = first();
  for (const input of inputs) validateBytes(input);
  expect(new Set(inputs.map((input) => parseText(input).head.join())).size).toBe(11 * 11 * 2);
  expect(Buffer.concat(first()).equals(Buffer.concat(inputs))).toBe(true);
});
