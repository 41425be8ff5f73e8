/** The sets among files that are only names. Every output holds an answer. */
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findOutputs } from '../../src/outputs/find-outputs.ts';
import { parsePattern } from '../../src/outputs/pattern.ts';
import { pairsOf } from '../../src/outputs/sets.ts';
import { answerKeyOf } from '../../src/pipeline/keys.ts';

const named = (name) => ({ name, path: name, head: async () => Buffer.from('3\n') });
const numbered = (count, naming) => Array.from({ length: count }, (_, test) => naming.replaceAll('#', test));

async function setsAmong(inputNames, outputNames, stated = []) {
  const files = inputNames.map(named);
  const { sets } = await findOutputs({ files, skipped: [] }, outputNames.map(named), stated.map(parsePattern));
  return sets.map((set) => ({ ...set, names: pairsOf(files, set).map(({ output }) => output.name ?? output.verdict) }));
}

const nameFrom = (...choices) =>
  fc.tuple(...choices.map((texts) => fc.constantFrom(...texts))).map((parts) => parts.join(''));
const FOLDERS = ['', 'in/', 'secret/', 'secret/g1/', '1/'];
const STEMS = ['1', '01', 'a', 'A', 'I.1', 'ok', '1-2', '1_2', 'input1', 't.a', '+', '2', 'a=*[', '-é'];
const INPUTS = fc.uniqueArray(nameFrom(FOLDERS, STEMS, ['', '.in', '.txt', '.in.gz']), { minLength: 1 });

test('whatever the inputs are called, what solve writes is one whole set', async () => {
  const property = fc.asyncProperty(INPUTS, async (inputs) => {
    const answers = inputs.map(answerKeyOf);
    const sets = await setsAmong(inputs, answers);
    expect(sets.map(({ names, passedOver }) => passedOver ?? names)).toEqual([answers]);
  });
  await fc.assert(property, { numRuns: 1000 });
});

test('the patterns of any set, given back as --pair, make that very set', async () => {
  const output = nameFrom(['', 'old/', '2/'], FOLDERS, ['', 'my', '1_'], STEMS, ['.out', '.out.gz', '2.txt', '/1.out']);
  const property = fc.asyncProperty(INPUTS, fc.uniqueArray(output, { size: 'medium' }), async (inputs, outputs) => {
    for (const { patterns, names } of await setsAmong(inputs, outputs)) {
      expect((await setsAmong(inputs, outputs, patterns)).map((set) => set.names)).toEqual([names]);
    }
  });
  await fc.assert(property, { numRuns: 200 });
});

test.each([
  ['#/AUT.IN', '#/AUT.OUT', '*.IN=*.OUT'],
  ['#.in', '#/#.out', '*.in=*/*.out'],
  ['#/1.in', 'ann/#/my_1.out', '*/*.in=ann/*/my_*.out'],
])('3,000 tests named %s with outputs named %s are one pattern', async (input, output, pattern) => {
  const sets = await setsAmong(numbered(3000, input), numbered(3000, output));
  expect(sets.map(({ patterns, names }) => [patterns, names])).toEqual([[[pattern], numbered(3000, output)]]);
});

test('outputs in folders with unrelated names are one set, and no pattern is tried on every input', async () => {
  const outputs = numbered(3000, '#.out').map((name, test) => `job-${7919 * (test + 1)}/${name}`);
  const sets = await setsAmong(numbered(3000, '#.in'), outputs);
  expect(sets.map(({ names }) => names)).toEqual([outputs]);
  expect(sets[0].patterns.filter((text) => text.includes('*'))).toEqual([]);
});

test.each([
  [
    "another input's own output is no sign that leftovers fit more inputs",
    '1.in 2.in 3.in sample-2.in',
    '1.out 2.out 3.out sample-1.out sample-2.out sample-3.out',
    ['1.out 2.out 3.out sample-2.out', 'passed over'],
  ],
  [
    'a folder in which a set has files of its own does not lie below that set',
    '1.in 2.in',
    '1/test1.out 2/my_1.txt 2/test2.out',
    ['1/test1.out 2/test2.out', '2/my_1.txt missing'],
  ],
  [
    "a family's patterns stay together, though one would fill another set's gap",
    '2.in a/1.in',
    '1.ans 1.out 2.out',
    ['missing 1.ans', '2.out 1.out'],
  ],
])('%s', async (_, inputs, outputs, expected) => {
  const sets = await setsAmong(inputs.split(' '), outputs.split(' '));
  expect(sets.map(({ names, passedOver }) => (passedOver ? 'passed over' : names.join(' ')))).toEqual(expected);
});

describe('a tie is settled', () => {
  const words = (text) => text.split(' ');
  /** The output of each input in each set. */
  const pairedIn = async (inputs, outputs) =>
    (await setsAmong(words(inputs), words(outputs))).map(({ names }) => names.join(' '));

  test.each([
    ['for the shape that adds no word', '1.in 2.in', '2/out1.txt', ['2/out1.txt missing']],
    ['for the shape that adds only the word test', '1.in 2.in', '2/test1.out', ['2/test1.out missing']],
    ['for the shape whose star touches no letter', '1.in 2.in', 'v1_2.out', ['missing v1_2.out']],
    ['for the shape that adds fewer words', '1.in a_1.in', 'my_a_1.out', ['missing my_a_1.out']],
    [
      'against the shape that repeats the name',
      '1.in 2.in',
      '1/1.out 2/1.out 2/2.out',
      ['1/1.out missing', '2/1.out 2/2.out'],
    ],
    ['for the input that shares more groups', '1.in a/b/1.in', 'a/1.txt', ['missing a/1.txt']],
    ['for the input whose groups are all named', '1/1.in b/1.in', '1.txt', ['1.txt missing']],
    ['for the input that needs no folder left out', '1.in 1/1.in', '1.txt', ['1.txt missing']],
    ['for the input of the nearest group', '1/a.in 2/a.in', '1/2/a.out', ['missing 1/2/a.out']],
    [
      'for the place that solve means, whatever the vote',
      '2.in 2/1 in/2-1 secret/2-1.txt secret/I.1.in',
      '2.out 2/1.ans in/2-1.ans secret/2-1.txt.ans secret/I.1.out',
      ['2.out 2/1.ans in/2-1.ans secret/2-1.txt.ans secret/I.1.out'],
    ],
    ['for the pattern that gives more pairs', 'I.1.in ok.in', 'I.1.out ok.out', ['I.1.out ok.out']],
    ['for the name that solve writes', 'in/a.in a.in', 'a.out', ['missing a.out']],
    ['for that name in another folder', 'a.in a.txt', 'my/a.out', ['my/a.out missing']],
    ['for the input with the same stem', 'a.in A.in', 'a.my', ['a.my missing']],
  ])('%s', async (_, inputs, outputs, expected) => {
    expect(await pairedIn(inputs, outputs)).toEqual(expected);
  });

  test('for the input in no folder, however many namesakes come before it', async () => {
    const [{ names }] = await setsAmong([...numbered(40, '#/z.in'), 'y.in', 'z.in'], ['z.txt']);
    expect(names).toEqual([...Array(41).fill('missing'), 'z.txt']);
  });
});
