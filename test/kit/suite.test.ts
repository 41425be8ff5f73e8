import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readInput } from '../../src/format/input/read-input.ts';
import { checkBytes, generateSuite, solveBytes, validateBytes } from '../../src/index.ts';
import { listSuite } from '../../src/kit/suite.ts';
import { rowOf } from '../../src/solver/grid.ts';
import { caseFile, SWEEPS_ALL, text } from '../support/grids.ts';
import { parseText, WRONG_FORMULAS } from '../support/plain.ts';

const digest = (file) => createHash('sha256').update(file).digest('hex').slice(0, 16);
/** Written by the first release: a line a case, with the seed, the name and the digests of input and answer. */
const RELEASED = readFileSync(new URL('../fixtures/v1/suite.txt', import.meta.url), 'utf8').split('\n');

const suite = [...generateSuite()].map((one) => {
  const { grid, q } = readInput(one.input);
  const sumOf = (hour) => rowOf(grid, hour).reduce((sum, toll) => sum + toll);
  const sums = new Set(Array.from({ length: grid.hours }, (_, hour) => sumOf(hour)));
  const k = Number.parseInt(text(one.answer.subarray(0, 9)), 10);
  return { ...one, header: `${grid.hours} ${grid.gates} ${q}`, q, sums, k };
});
/** An odd step takes both values of q. */
const sampleOf = (cases) => cases.filter((_, at) => SWEEPS_ALL || at % 7 === 0);
const linesOf = (seed, cases) =>
  cases.map(({ name, input, answer }) => `${seed} ${name} ${digest(input)} ${digest(answer)}`);
const releasedWith = (seed) => RELEASED.filter((line) => line.startsWith(`${seed} `));

test('the first 40 cases are those of version 1', () => {
  expect(linesOf(1, suite.slice(0, 40))).toEqual(releasedWith(1));
});

test.each([0, 2 ** 32 - 1])('so they are with seed %i', (seed) => {
  const cases = sampleOf(listSuite(seed).slice(0, 40)).map(({ name, generate }) => {
    const input = generate();
    return { name, input, answer: solveBytes(input) };
  });
  expect(linesOf(seed, cases)).toEqual(sampleOf(releasedWith(seed)));
});

test('the seed reaches the cases', () => {
  expect(linesOf(0, [...generateSuite(0).take(10)])).toEqual(releasedWith(0).slice(0, 10));
});

test('a case that is generated alone has the bytes that it has in the suite', () => {
  const cases = listSuite();
  expect(cases.map(({ name }) => name)).toEqual(suite.map(({ name }) => name));
  for (const at of [57, 41, 9, 57]) expect(digest(cases[at].generate())).toBe(digest(suite[at].input));
});

test('every case is valid, and its answer is accepted', () => {
  for (const { input, answer } of sampleOf(suite)) {
    validateBytes(input);
    expect(checkBytes(input, answer).verdict).toBe('accepted');
  }
});

test('the names sort in the order of the suite and end in their q, and no input comes twice', () => {
  const names = suite.map(({ name }) => name);
  expect(names.toSorted()).toEqual(names);
  expect(names.map((name) => name.slice(-3))).toEqual(suite.map(({ q }) => `-q${q}`));
  expect(new Set(suite.map(({ input }) => digest(input))).size).toBe(suite.length);
});

test("the statement's examples come next", () => {
  const examples = ['example-1.in', 'example-2.in'].map(caseFile);
  expect(suite.slice(40, 42).map(({ input }) => text(input))).toEqual(examples.map(text));
});

test.each([
  [2, 2],
  [2, 30_000],
  [30_000, 2],
  [10, 30_000],
  [30_000, 10],
  [547, 548],
])('each half reaches the largest k and the largest sums of either sign at %i by %i', (n, m) => {
  for (const q of [0, 1]) {
    const cases = suite.filter(({ header }) => header === `${n} ${m} ${q}`);
    expect(cases.map(({ k }) => k)).toContain(Math.min(n, m));
    for (const sum of [m * 1e6, m * -1e6]) expect(cases.some(({ sums }) => sums.has(sum))).toBe(true);
  }
});

test.each([
  ['each arc crosses the next', 'lane-change', 5],
  ['all arcs cross one another', 'staircase', 4],
])('each half fails the formula "%s", which passes both examples', (name, trap, wrongK) => {
  const kOf = (input) => WRONG_FORMULAS[name](parseText(input).rows);
  expect(['example-1.in', 'example-2.in', `${trap}.in`].map(caseFile).map(kOf)).toEqual([3, 3, wrongK]);
  const failed = suite.filter(({ input, k }) => input.length < 300 && kOf(input) !== k);
  expect(new Set(failed.map(({ q }) => q))).toEqual(new Set([0, 1]));
});
