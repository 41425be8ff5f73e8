/** The ways in which judges and people name their tests and outputs. */
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { PACKERS, zipOf } from '../support/archives.ts';
import { inputsOf, TEST_SETS } from '../support/test-sets.ts';
import { all, below, each, Q0, Q1, RIGHT, TABLE, WRONG } from './layouts.ts';
import { checkIn, inBrief, markOf } from './run-check.ts';

const NAMINGS = [
  ['#.in', '#.out'],
  ['#.in', '#.ans'],
  ['#.in', '#.sol'],
  ['#.in', '#.txt'],
  ['#.in', '#.diff'],
  ['#.in', '#.log'],
  ['#.in', '#.my'],
  ['#.in', '0#.out'],
  ['#.in', 'my_#.out'],
  ['#.in', '#_v2.out'],
  ['#.in', 'hw2/my_#.out'],
  ['#.in', '#/stdout'],
  ['#.in', '#/#.out'],
  ['#.in', 'run#/#.out'],
  ['#.in', 'log/#.out'],
  ['00#.in', '#.out'],
  ['time#.in', 'time#.txt'],
  ['#.in', '#.in.out'],
  ['#.in', '#.in'],
  ['0#', '0#.a'],
  ['0#', '0#'],
  ['input#.txt', 'output#.txt'],
  ['test#.txt', 'answer#.txt'],
  ['input/input#.txt', 'output/output#.txt'],
  ['sampleInput_#.txt', 'sample_output_#.txt'],
  ['in/x#.txt', 'out/x#.txt'],
  ['in/aut#a.in', 'out/aut#a.out'],
  ['task.in.#', 'task.out.#'],
  ['task.i#', 'task.o#'],
  ['AUT#.IN', 'AUT#.OUT'],
  ['AUT#.IN', 'aut#.out'],
  ['I.#', 'O.#'],
  ['#.in.gz', '#.out.gz'],
  ['#.in.gz', '#.out'],
  ['a#.txt', 'a#.txt.ans'],
  ['a#.csv', 'a#.out'],
  ['out-of-range#.in', 'out-of-range#.out'],
  ['test#/input.txt', 'test#/output.txt'],
  ['test#/input.txt', 'test#.out'],
  ['test#/in#.txt', 'test#/out#.txt'],
  ['package/data/secret/#.in', '#.out'],
  ['package/secret/#.in', 'alice/run/secret/#.out'],
  ['dane/0#', 'wyniki/0#'],
  ['aut/dane/0#', 'aut/wyniki/0#'],
  ['in/in0#.txt', 'out/in0#.txt'],
  ['żółw#.in', 'żółw#.out'.normalize('NFD')],
];

const stored = (naming, data, tests) => each(naming, naming.endsWith('.gz') ? gzipSync(data) : data, tests);

test.each(NAMINGS)('%s is answered by %s', async (input, output) => {
  const [one, two, eleven] = [1, 2, 11].map((test) => `t/${input.replaceAll('#', test)}`);
  const own = (test) => `(o/${output.replaceAll('#', test)})`;
  const briefWith = async (outputs) =>
    inBrief(await checkIn({ ...stored(`t/${input}`, Q0, [1, 2, 11]), ...outputs }, 't o --json'));
  expect(await briefWith(stored(`o/${output}`, RIGHT, [1, 2, 11]))).toBe(
    `exit 0; accepted ${one} ${own(1)}; accepted ${two} ${own(2)}; accepted ${eleven} ${own(11)}`,
  );
  expect(await briefWith({ ...stored(`o/${output}`, RIGHT, [1]), ...stored(`o/${output}`, WRONG, [11]) })).toBe(
    `exit 1; accepted ${one} ${own(1)}; missing ${two}; wrong ${eleven} ${own(11)}`,
  );
});

/** With one test, a single file that could answer it is a set. */
const IN_DOUBT = {
  IOI: /^no mark: subtasks\/\* differs from \*\.out/,
  'numbers that are no tests': /^no mark: .*7z may hold outputs/,
};

test.each(Object.entries(TEST_SETS))("the jury's own answers are found in a set from %s", async (name, files) => {
  const jar = { 'files/check.jar': await zipOf({ 'Check$1.class': '\xca\xfe\xba\xbe\x01' }) };
  const { sets } = await checkIn(below('t', { ...files, ...jar }), 't t --json');
  if (name in IN_DOUBT) return expect(markOf(sets[0])).toMatch(IN_DOUBT[name]);
  const hasAnswer = !['Windows', 'macOS', 'editors', 'an earlier run', 'a build beside the tests'].includes(name);
  expect(markOf(sets[0])).toBe(hasAnswer ? inputsOf(files).length : 0);
});

test.each([
  ['flat outputs for two groups', 'sample/a.in secret/b.in', 'a.out b.out'],
  ['groups with folders of their own', 'a/in/1.in b/in/1.in', 'a/out/1.out b/out/1.out'],
  ['groups in another case', 'Sample/1.in Secret/1.in', 'sample/1.out secret/1.out'],
  ['a group before the name', 'a/1.in a/2.in b/1.in', 'a_1.out a_2.out b_1.out'],
  ['a word between the group and the name', 'a/1.in a/2.in b/1.in', 'a/my_1.out a/my_2.out b/my_1.out'],
  ['groups of several depths', 'aut1.in big/aut2.in big/x/aut3.in', 'my/aut1.out my/big/aut2.out my/big/x/aut3.out'],
  ['numbered groups in a numbered run', '1/a.in 1/b.in 2/a.in', '1/1/a.out 1/1/b.out 1/2/a.out'],
  ['ids that all have one number', '1-1.in 1-2.in 2-1.in', 'my/1-1.txt my/1-2.txt my/2-1.txt'],
  ['ids that hold one another', '1.in 1a.in 2.in 2a.in', 'my/1.out my/1a.out my/2.out my/2a.out'],
  ['an extension in two cases', '1.in 2.in 3.in', '1.out 2.OUT 3.out'],
  ['numbers with zeros before them', '1.in 2.in 10.in', '01.out 02.out 10.out'],
  ['tests that are called like answers or logs', '1.in max_time.in ok.in', 'my/1.txt my/max_time.txt my/ok.txt'],
  ['what solve writes', '01 1.in big.txt', '01.ans 1.out big.txt.ans'],
  ['the same in a folder', '01 1.in big.txt', 'my/01.ans my/1.out my/big.txt.ans'],
  ['a single test with no name', 'input.txt', 'output.txt'],
])('%s', async (_, inputs, outputs) => {
  const { code, cases } = await checkIn(
    { ...below('t', all(inputs, Q0)), ...below('o', all(outputs, RIGHT)) },
    't o --json',
  );
  const pairs = inputs.split(' ').map((input, at) => `t/${input} o/${outputs.split(' ')[at]}`);
  expect([code, cases.map(({ name, outputFile }) => `${name} ${outputFile}`).sort()]).toEqual([0, pairs.sort()]);
});

const PACKAGE = await zipOf({ 'p/data/1.in': Q1, 'p/data/1.ans': TABLE, 'p/data/2.in': Q0, 'p/data/2.ans': '9\n' });
const BOTH = { 't/1.in': Q0, 't/1.out': RIGHT, 't/1.ans': WRONG };
const GROUPS = all('t/sample/1.in t/secret/1.in', Q0);
const LINKED = {
  ...all('t/1.in t/2.in', Q0),
  ...all('t/1.out t/2.out o/2.out', RIGHT),
  'o/1.out': { target: '../t/1.out' },
  link: { target: 't' },
};

test.each([
  ['t ./t --exclude *.ans', BOTH, 'exit 0; accepted t/1.in (t/1.out)'],
  ['t ./t --exclude *.out', BOTH, 'exit 1; wrong t/1.in (t/1.ans)'],
  ['t ./t --exclude *.ans --exclude *.out', BOTH, 'exit 1; missing t/1.in'],
  ['t .', LINKED, 'exit 1; missing t/1.in; accepted t/2.in (o/2.out)'],
  ['link o', LINKED, 'exit 1; missing link/1.in; accepted link/2.in (o/2.out)'],
  ['link t', LINKED, 'exit 0; accepted link/1.in (t/1.out); accepted link/2.in (t/2.out)'],
  ['t t --include secret', { ...GROUPS, 't/sample/1.ans': RIGHT }, 'exit 1; missing t/secret/1.in'],
  [
    't o',
    { ...GROUPS, 'o/secret/1.out': RIGHT },
    'exit 1; missing t/sample/1.in; accepted t/secret/1.in (o/secret/1.out)',
  ],
  [
    'p.zip o.tgz',
    { 'p.zip': PACKAGE, 'o.tgz': await PACKERS['tar.gz']({ 'ann/2.out': RIGHT, 'ann/1.out': TABLE }) },
    'exit 0; accepted p.zip/p/data/1.in (o.tgz/ann/1.out); accepted p.zip/p/data/2.in (o.tgz/ann/2.out)',
  ],
  [
    'p.zip p.zip',
    { 'p.zip': PACKAGE },
    'exit 1; accepted p.zip/p/data/1.in (p.zip/p/data/1.ans); wrong p.zip/p/data/2.in (p.zip/p/data/2.ans)',
  ],
  [
    't o',
    { ...each('t/#.in', Q0), 'o/1.out': RIGHT, ...all('o/2.out.gz o/3.out', gzipSync(RIGHT)) },
    'exit 1; accepted t/1.in (o/1.out); accepted t/2.in (o/2.out.gz); malformed t/3.in (o/3.out)',
  ],
])('check %s', async (line, files, expected) => {
  expect(inBrief(await checkIn(files, `${line} --json`))).toBe(expected);
});
