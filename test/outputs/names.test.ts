/** The sets among files that are only names. Every output holds an answer. */
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { findOutputs, takeStated } from '../../src/outputs/find-outputs.ts';
import { Matcher } from '../../src/outputs/matcher.ts';
import { parsePattern } from '../../src/outputs/pattern.ts';
import { answerKeyOf } from '../../src/pipeline/keys.ts';

const named = (name) => ({ name, path: name, head: async () => Buffer.from('3\n') });
const numbered = (count, naming) => Array.from({ length: count }, (_, test) => naming.replaceAll('#', test));

/** Each set has the `names` of its outputs, in the order of the inputs. */
async function setsAmong(inputNames, outputNames, stated = undefined) {
  const [inputs, files] = [inputNames.map(named), outputNames.map(named)];
  const search = {
    inputs: new Set(inputs),
    soundCount: inputs.length,
    matcher: new Matcher(inputs),
    isExcluded: () => false,
  };
  const { sets } = stated ? takeStated(files, search, stated.map(parsePattern)) : await findOutputs(files, search);
  return sets.map(({ outputs, patterns }) => ({ patterns, names: inputs.map((input) => outputs.get(input)?.name) }));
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
    expect(sets.map(({ names }) => names)).toEqual([answers]);
  });
  await fc.assert(property, { numRuns: 500 });
});

test('the patterns of any set, given back as --pair, make that very set', async () => {
  const output = nameFrom(['', 'old/', '2/'], FOLDERS, ['', 'my', '1_'], STEMS, ['.out', '.out.gz', '2.txt', '/1.out']);
  const property = fc.asyncProperty(INPUTS, fc.uniqueArray(output, { size: 'medium' }), async (inputs, outputs) => {
    for (const { patterns, names } of await setsAmong(inputs, outputs)) {
      if (patterns.length === 0) continue;
      expect((await setsAmong(inputs, outputs, patterns)).map((set) => set.names)).toEqual([names]);
    }
  });
  await fc.assert(property, { numRuns: 200 });
});

test.each([
  ['#/AUT.IN', '#/AUT.OUT', '*.IN=*.OUT'],
  ['#.in', '#/#.out', '*.in=*/*.out'],
  ['#/1.in', 'ann/#/my_1.out', '*/1.in=ann/*/my_1.out'],
])('1,000 tests named %s with outputs named %s are one pattern', async (input, output, pattern) => {
  const sets = await setsAmong(numbered(1000, input), numbered(1000, output));
  expect(sets.map(({ patterns, names }) => [patterns, names])).toEqual([[[pattern], numbered(1000, output)]]);
});

test('files that can be read in two ways are sets in both', async () => {
  const sets = await setsAmong(['1.in', '2.in'], ['v2_1.out']);
  expect(sets.map(({ names }) => names)).toEqual([
    [undefined, 'v2_1.out'],
    ['v2_1.out', undefined],
  ]);
});

test('a name with too many readings matches nothing', async () => {
  expect(await setsAmong(['1/1/1/1/1/1.in', '2.in'], [`${'1/'.repeat(500)}1.txt`])).toEqual([]);
});

test.each([
  ['in/*.in=my/*.out', 'in/g/1.in', 'my/g/1.out'],
  ['*/in/*=*/out/*', 'a/in/1', 'a/out/1'],
  ['*/*.in=*_*.out', 'secret/1.in', 'secret_1.out'],
  ['*.in=*/*.out', '1.in', '1/1.out'],
  ['*.in=*.out', '1xin', undefined],
  ['*.in=*.out', '$&.in', '$&.out'],
])('%s turns %s into %s', (text, input, output) => {
  expect(parsePattern(text).outputFor(input)).toBe(output);
});
