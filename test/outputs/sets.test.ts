/** Whose outputs `check` judges, and what it says of the others. */
import { expect, test, vi } from 'vitest';
import { parsePattern } from '../../src/outputs/pattern.ts';
import { zipOf } from '../support/archives.ts';
import { all, below, layOut, Q0, RIGHT, WRONG } from './layouts.ts';
import { runCheck } from './run-check.ts';

vi.mock('../../src/cli/io.ts', { spy: true });

/** The exit code, and then each set: its patterns, and its verdicts or that it is passed over. */
async function setsIn(files, line) {
  using folder = layOut(files);
  const { code, cases, sets } = await runCheck(folder, [...line.split(' '), '--json']);
  const count = cases.length / sets.filter(({ judged }) => judged).length;
  const verdictsOf = ({ judged }) => (judged ? cases.splice(0, count).map(({ verdict }) => verdict) : ['passed over']);
  return [code, ...sets.map((set) => `${set.patterns.join(' ')}: ${verdictsOf(set).join(' ')}`)];
}

const JURY = { '1.in': Q0, '1.out': RIGHT };
const TWO = all('t/1.in t/2.in', Q0);

test.each([
  [
    'a wrong output beside the unpacked tests',
    { 'tests.zip': await zipOf(below('tests', JURY)), ...below('tests', JURY), '1.out': WRONG },
    'tests.zip .',
    [1, 'tests/*.in=*.out: wrong', 'tests/*.in=tests/*.out: accepted'],
  ],
  [
    'the same, from a zip with no folder',
    { 'tests.zip': await zipOf(JURY), ...below('tests', JURY), '1.out': WRONG },
    'tests.zip .',
    [1, '*.in=*.out: wrong', '*.in=tests/*.out: passed over'],
  ],
  [
    "a folder beside the jury's",
    { 'in/1.in': Q0, 'out/1.out': RIGHT, 'my/1.out': WRONG },
    'in .',
    [1, '*.in=my/*.out: wrong', '*.in=out/*.out: accepted'],
  ],
  [
    "a folder below the jury's answers",
    { 't/1.in': Q0, 't/1.ans': RIGHT, 't/mine/1.out': WRONG },
    't t',
    [0, '*.in=*.ans: accepted', '*.in=mine/*.out: passed over'],
  ],
  [
    'a folder below them that is called an answer',
    { 't/1.in': Q0, 't/1.ans': RIGHT, 't/out/1.out': WRONG },
    't t',
    [1, '*.in=*.ans: accepted', '*.in=out/*.out: wrong'],
  ],
  [
    'an .out that is missing among .ans',
    { ...all('t/1.in t/2.in t/3.in', Q0), ...all('t/1.ans t/2.ans t/3.ans t/1.out t/2.out', RIGHT) },
    't t',
    [1, '*.in=*.ans: accepted accepted accepted', '*.in=*.out: accepted accepted missing'],
  ],
  [
    'patterns for different inputs',
    { ...TWO, ...all('t/1.out t/2.ans', RIGHT) },
    't t',
    [0, '*.in=*.out *.in=*.ans: accepted accepted'],
  ],
  [
    'the same, stated as one',
    { ...TWO, ...all('t/1.out t/2.ans', RIGHT) },
    't t --pair *.in=*.out --pair ./*.in=./*.ans',
    [0, '*.in=*.out *.in=*.ans: accepted accepted'],
  ],
  [
    'two folders with a group each',
    { ...all('t/a/1.in t/b/1.in', Q0), ...all('o/ann/a/1.out o/bob/b/1.out', RIGHT) },
    't o',
    [0, '*.in=ann/*.out *.in=bob/*.out: accepted accepted'],
  ],
  [
    'an output that only an older run has',
    { ...TWO, ...all('o/1.out o/old/2.out', RIGHT) },
    't o',
    [1, '*.in=*.out: accepted missing', '*.in=old/*.out: passed over'],
  ],
  [
    'an older run that is wrong',
    { ...TWO, ...all('o/1.out o/2.out', RIGHT), ...all('o/old/1.out o/old/2.out', WRONG) },
    't o',
    [0, '*.in=*.out: accepted accepted', '*.in=old/*.out: passed over'],
  ],
  [
    'outputs that are all empty, above an older run',
    { 't/1.in': Q0, 'o/1.txt': '', 'o/old/1.txt': RIGHT },
    't o',
    [1, '*.in=*.txt: malformed', '*.in=old/*.txt: passed over'],
  ],
  ['odd extensions', { 't/task.ina': Q0, 't/task.oua': RIGHT }, 't t', [0, '*.ina=*.oua: accepted']],
  ['a word added', { 't/1.in': Q0, 't/1_my.out': RIGHT }, 't t', [0, '*.in=*_my.out: accepted']],
  ['names that share nothing', { 't/a.in': Q0, 'o/b.out': RIGHT }, 't o', [1, ': missing']],
  [
    'a set that is not called an answer',
    { 't/1.in': Q0, 'o/1.out': RIGHT, 'o/1.txt': WRONG },
    't o',
    [1, '*.in=*.out: accepted', '*.in=*.txt: wrong'],
  ],
  [
    'a letter that also stands for an answer',
    { ...all('t/1a t/2', Q0), ...all('t/1a.a t/2.a', RIGHT) },
    't t',
    [0, '*=*.a: accepted accepted'],
  ],
  [
    'stated rivals',
    { 't/1.in': Q0, 'o/1.out': RIGHT, 'o/old/1.out': WRONG },
    't o --pair *.in=*.out --pair *.in=old/*.out',
    [1, '*.in=*.out: accepted', '*.in=old/*.out: wrong'],
  ],
  [
    'a stated pattern that gives no file',
    { 't/1.in': Q0, 'o/1.out': RIGHT },
    't o --pair *.in=*.out --pair *.in=typo/*.out',
    [1, '*.in=*.out: accepted', '*.in=typo/*.out: missing'],
  ],
])('%s', async (_, files, line, expected) => {
  expect(await setsIn(files, line)).toEqual(expected);
});

const THREE = all('t/1.in t/2.in t/3.in', Q0);
/** A file for each of the three tests. */
const each = (naming, data = RIGHT) => all([1, 2, 3].map((test) => naming.replaceAll('#', test)).join(' '), data);
const [ALL_RIGHT, ALL_WRONG] = ['accepted accepted accepted', 'wrong wrong wrong'];

test.each(['#.my', '#.txt', 'my_#.out', '#_v2.out', '#/stdout', '#/#.out', '#.log.out', 'my_out/#.txt'])(
  "a wrong %s beside the jury's answers is judged",
  async (naming) => {
    const [code, ...sets] = await setsIn({ ...THREE, ...each('t/#.out'), ...each(`t/${naming}`, WRONG) }, 't t');
    expect(code).toBe(1);
    expect(sets.toSorted()).toEqual(
      [`*.in=*.out: ${ALL_RIGHT}`, `*.in=${naming.replaceAll('#', '*')}: ${ALL_WRONG}`].sort(),
    );
  },
);

test.each([
  ['empty', 'bob/#.txt', ''],
  ['prose, with the ending of another set', 'bob/#.txt', 'No idea\n'],
  ['a negative number', '#.my', '-1\n'],
])('outputs that are %s are judged', async (_, naming, data) => {
  const [code, ...sets] = await setsIn({ ...THREE, ...each('o/ann/#.txt'), ...each(`o/x/${naming}`, data) }, 't o');
  expect([code, sets.length, sets[1]]).toEqual([1, 2, expect.not.stringMatching(/accepted|passed over/)]);
});

test.each([
  ['two runs', { ...each('o/#.run1.out'), ...each('o/#.run2.out') }, '*.in=*.run1.out', '*.in=*.run2.out'],
  [
    'as many runs as tests',
    { ...each('o/run1/#.out'), ...each('o/run2/#.out'), ...each('o/run3/#.out') },
    ...[1, 2, 3].map((run) => `*.in=run${run}/*.out`),
  ],
  ['a folder for each output', each('o/#/#.out'), '*.in=*/*.out'],
  [
    'folders that the inputs lack',
    all('o/subtask1/1.out o/subtask1/2.out o/subtask2/3.out', RIGHT),
    '*.in=subtask1/*.out *.in=subtask2/*.out',
  ],
  [
    'folders named after the tests',
    all('o/run1/1.out o/run2/2.out o/run3/3.ans', RIGHT),
    '*.in=run*/*.out *.in=run3/*.ans',
  ],
  ['an extension in two cases', all('o/1.out o/2.OUT o/3.out', RIGHT), '*.in=*.out *.in=*.OUT'],
  ['logs', { ...each('o/#.txt'), ...each('o/#.time', WRONG), ...each('o/logs/#.txt', '') }, '*.in=*.txt'],
  ['copies of the inputs', { ...each('o/out/#.txt'), ...each('o/copy/#.txt', Q0) }, '*.in=out/*.txt'],
  ['outputs that are called logs, and no others', each('o/#.log'), '*.in=*.log'],
])('right outputs pass with %s', async (_, files, ...patterns) => {
  const sets = patterns.map((text) => `${text}: ${ALL_RIGHT}`);
  expect(await setsIn({ ...THREE, ...files }, 't o')).toEqual([0, ...sets]);
});

test.each([
  [
    'a leftover of another test is left aside',
    { ...THREE, ...each('o/#.out'), 'o/sample-1.out': WRONG },
    [0, `*.in=*.out: ${ALL_RIGHT}`, '*.in=sample-*.out: passed over'],
  ],
  [
    'it does not push aside the outputs below it',
    { ...THREE, ...each('o/my/#.out'), 'o/sample-1.out': WRONG },
    [0, `*.in=my/*.out: ${ALL_RIGHT}`, '*.in=sample-*.out: passed over'],
  ],
  [
    'it is judged if it fits more than half',
    { ...THREE, ...each('o/#.out'), ...all('o/sample-1.out o/sample-2.out', RIGHT) },
    [1, `*.in=*.out: ${ALL_RIGHT}`, '*.in=sample-*.out: accepted accepted missing'],
  ],
  [
    'or if it adds no word',
    { ...THREE, ...each('o/#.out'), 'o/2.my': RIGHT },
    [1, `*.in=*.out: ${ALL_RIGHT}`, '*.in=*.my: missing accepted missing'],
  ],
  [
    'or if others add the same words',
    { ...THREE, ...each('o/ann/#_my.out'), 'o/bob/1_my.out': RIGHT },
    [1, `*.in=ann/*_my.out: ${ALL_RIGHT}`, '*.in=bob/*_my.out: accepted missing missing'],
  ],
  [
    'numbered runs do not fill each other',
    { ...TWO, ...all('o/run1/1.out o/run1/2.out o/run2/2.out', RIGHT) },
    [1, '*.in=run1/*.out: accepted accepted', '*.in=run2/*.out: missing accepted'],
  ],
  [
    'names that run into other words',
    { ...all('t/big.in t/max.in', Q0), ...all('o/mybig.out o/mymax.out', WRONG) },
    [1, '*.in=my*.out: wrong wrong'],
  ],
  [
    'one such file is no output',
    { 't/a.in': Q0, 'o/a.out': RIGHT, 'o/sample.out': WRONG },
    [0, '*.in=*.out: accepted'],
  ],
  ['unless that word is "test"', { 't/big.in': Q0, 'o/testbig.out': RIGHT }, [0, '*.in=test*.out: accepted']],
  [
    'a group before the name',
    { ...all('t/a/1.in t/a/2.in t/b/1.in', Q0), ...all('o/a_1.out o/a_2.out o/b_1.out', RIGHT) },
    [0, `*/*.in=*_*.out: ${ALL_RIGHT}`],
  ],
  [
    'numbered groups in a numbered run',
    { ...all('t/1/a.in t/1/b.in t/2/a.in', Q0), ...all('o/1/1/a.out o/1/1/b.out o/1/2/a.out', RIGHT) },
    [0, `*.in=1/*.out: ${ALL_RIGHT}`],
  ],
  [
    'a folder for each input in numbered groups',
    { ...all('t/1/1/1.in t/1/2/2.in t/2/2/2.in', Q0), ...all('o/1/1.out o/1/2.out o/2/2.out', RIGHT) },
    [0, expect.stringContaining(ALL_RIGHT)],
  ],
  [
    'a group between a name and its repeat',
    { ...all('t/a/1.in t/a/2.in t/b/1.in', Q0), ...all('o/1/a/1.out o/2/a/2.out o/1/b/1.out', RIGHT) },
    [0, `a/*.in=*/a/*.out b/*.in=*/b/*.out: ${ALL_RIGHT}`],
  ],
  [
    'a file name that all inputs share',
    { ...each('t/#/task.in', Q0), ...each('t/#.txt'), ...each('o/#.out') },
    [0, `*/task.in=*.out: ${ALL_RIGHT}`],
  ],
  [
    'a single test with no name',
    { 't/input.txt': Q0, 'o/output.txt': RIGHT, 'o/mine.txt': WRONG },
    [1, 'input.txt=mine.txt: wrong', 'input.txt=output.txt: accepted'],
  ],
])('%s', async (_, files, expected) => {
  expect(await setsIn(files, 't o')).toEqual(expected);
});

test('each file in no set is accounted for, but logs and our reports get no warning', async () => {
  using folder = layOut({ 't/1.in': Q0, ...all('o/1.out o/1.my o/1.time o/9.out', RIGHT), 'o/1.in.report.json': '{}' });
  expect((await runCheck(folder, ['t', 'o'])).stderr).toEqual(['Found no input for 1 file: o/9.out']);
  const { stdout } = await runCheck(folder, ['t', 'o', '--pair', '*.in=*.out', '--dry-run']);
  expect(stdout).toEqual(
    expect.arrayContaining(['stray  o/1.in.report.json: a report', 'stray  o/1.my: --pair leaves it out']),
  );
});

test('the text, the dry run and the JSON all show the sets', async () => {
  using folder = layOut({ 't/1.in': Q0, 't/1.ans': RIGHT, ...all('t/1.out t/old/1.out', WRONG) });
  const reason = 'it lies in a folder below another set';
  const passedOver = `Passed over a set of 1 file, as ${reason}. To judge it, add --pair '*.in=old/*.out'`;
  const { stdout, stderr } = await runCheck(folder, ['t', 't']);
  expect(stderr.at(-1)).toBe(passedOver);
  expect(stdout.join('\n')).toBe(`The set --pair '*.in=*.ans'
accepted    t/1.in (t/1.ans): k = 3
q = 0: 1 of 1 accepted
q = 1: 0 of 0 accepted
The set --pair '*.in=*.out'
wrong       t/1.in (t/1.out): k is 4, but the fewest gates are 3
q = 0: 0 of 1 accepted
q = 1: 0 of 0 accepted
Judged 2 sets; give the --pair of one to judge it alone:
outputs    q = 0     q = 1
t          1 of 1    0 of 0    --pair '*.in=*.ans'
t          0 of 1    0 of 0    --pair '*.in=*.out'`);

  expect((await runCheck(folder, ['t', 't', '--dry-run'])).stdout.slice(-5)).toEqual([
    "The set --pair '*.in=*.ans'",
    'pair   t/1.in: t/1.ans',
    "The set --pair '*.in=*.out'",
    'pair   t/1.in: t/1.out',
    passedOver,
  ]);

  const totalsOf = (accepted, cases) => [
    { q: 0, accepted, cases },
    { q: 1, accepted: 0, cases: 0 },
  ];
  const { sets, totals } = await runCheck(folder, ['t', 't', '--json']);
  expect(totals).toEqual(totalsOf(1, 2));
  const notes = ['one of 2 sets', 'not judged: old/*.out (1 file)'];
  expect(sets).toEqual([
    { outputs: 't', patterns: ['*.in=*.ans'], judged: true, totals: totalsOf(1, 1), notes },
    { outputs: 't', patterns: ['*.in=*.out'], judged: true, totals: totalsOf(0, 1), notes },
    { outputs: 't', patterns: ['*.in=old/*.out'], judged: false, reason },
  ]);
});

test.each(['', '*.out', '*.in=1.out', '*.in=*.out=*.ans', '*/*.in=*/*/*.out', '1.in=*.out'])(
  '--pair "%s" is refused',
  async (text) => {
    using folder = layOut(below('t', JURY));
    expect(await runCheck(folder, ['t', 't', '--pair', text])).toMatchObject({
      code: 3,
      stderr: [expect.stringContaining('is no pattern')],
    });
  },
);

test.each([
  ['in/*.in=my/*.out', 'in/g/1.in', 'my/g/1.out'],
  ['*/in/*=*/out/*', 'a/in/1', 'a/out/1'],
  ['*.in=*/*.out', '1.in', '1/1.out'],
  ['*.in=*.out', '1xin', undefined],
  ['*.in=*.out', '$&.in', '$&.out'],
])('%s turns %s into %s', (text, input, output) => {
  expect(parsePattern(text).outputFor(input)).toBe(output);
});
