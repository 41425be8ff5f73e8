/** Whose outputs `check` judges, and what it says of the others. */
import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { answerKeyOf } from '../../src/pipeline/keys.ts';
import { findPatterns } from '../../src/trial/find-patterns.ts';
import { pairsOf } from '../../src/trial/outputs.ts';
import { parsePattern } from '../../src/trial/pattern.ts';
import { setsOf } from '../../src/trial/sets.ts';
import { zipOf } from '../support/archives.ts';
import { CLI, run } from '../support/command.ts';
import { all, below, layOut, NAMINGS, Q0, RIGHT, WRONG } from './layouts.ts';
import { inBrief, runCheck } from './run-check.ts';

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
    'two sets that would complete each other',
    { ...TWO, ...all('t/1.out t/2.ans', RIGHT) },
    't t',
    [1, '*.in=*.out: accepted missing', '*.in=*.ans: missing accepted'],
  ],
  [
    'the same, stated as one',
    { ...TWO, ...all('t/1.out t/2.ans', RIGHT) },
    't t --pair *.in=*.out --pair ./*.in=./*.ans',
    [0, '*.in=*.out *.in=*.ans: accepted accepted'],
  ],
  [
    'two people with a group each',
    { ...all('t/a/1.in t/b/1.in', Q0), ...all('o/ann/a/1.out o/bob/b/1.out', RIGHT) },
    't o',
    [1, '*.in=ann/*.out: accepted missing', '*.in=bob/*.out: missing accepted'],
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
    [1, '*.in=old/*.txt: accepted', '*.in=*.txt: malformed'],
  ],
  ['odd extensions', { 't/task.ina': Q0, 't/task.oua': RIGHT }, 't t', [0, '*.ina=*.oua: accepted']],
  ['a word added', { 't/1.in': Q0, 't/1_my.out': RIGHT }, 't t', [1, '*.in=*_my.out: passed over', ': missing']],
  ['names that share nothing', { 't/a.in': Q0, 'o/b.out': RIGHT }, 't o', [1, 'a.in=b.out: passed over', ': missing']],
  [
    'a set that is not called an answer',
    { 't/1.in': Q0, 'o/1.out': RIGHT, 'o/1.txt': WRONG },
    't o',
    [0, '*.in=*.out: accepted', '*.in=*.txt: passed over'],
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
  1 of 1 accepted: --pair '*.in=*.ans'
  0 of 1 accepted: --pair '*.in=*.out'`);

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
  expect(sets).toEqual([
    { patterns: ['*.in=*.ans'], judged: true, totals: totalsOf(1, 1) },
    { patterns: ['*.in=*.out'], judged: true, totals: totalsOf(0, 1) },
    { patterns: ['*.in=old/*.out'], judged: false, reason },
  ]);
});

describe('the --pair of a message', () => {
  const flagsIn = (lines) => /To judge it, add (.*)/.exec(lines.join('\n'))[1];

  test('works when it is pasted after the command', async () => {
    using folder = layOut({ 't/1.in': Q0, 't/1.ans': RIGHT, 't/mine/1.out': WRONG });
    const shell = (line) => run('sh', ['-c', line, process.execPath, CLI], { cwd: folder.cwd });
    const { stderr } = await shell('"$0" "$1" check t t');
    expect(await shell(`"$0" "$1" check t t ${flagsIn([stderr])}`)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('wrong       t/1.in (t/mine/1.out)'),
    });
  });

  test.each([
    '1_my.out',
    ...["it's $HOME", 'n=5', 'a*b', '[y]', '(a+)', 'a\nb', 'a\\b', 'żółw'].map((top) => `${top}/1.out`),
  ])('comes through a shell for %j', async (name) => {
    using folder = layOut({ 't/-x/1.in': Q0, 't/-x/1.ans': RIGHT, [`t/-x/${name}`]: WRONG });
    const flags = flagsIn((await runCheck(folder, ['t', 't'])).stderr);
    const args = `${execFileSync('bash', ['-c', `printf '%s\\0' ${flags}`])}`.split('\0').slice(0, -1);
    expect(inBrief(await runCheck(folder, ['t', 't', '--json', ...args]))).toBe(
      `exit 1; wrong t/-x/1.in (t/-x/${name})`,
    );
  });
});

test.each(['', '*.out', '*.in=1.out', '*.in=*.out=*.ans'])('--pair "%s" is refused', async (text) => {
  using folder = layOut(below('t', JURY));
  expect(await runCheck(folder, ['t', 't', '--pair', text])).toMatchObject({
    code: 3,
    stderr: [expect.stringContaining('is no pattern')],
  });
});

test.each([
  ['in/*.in=my/*.out', 'in/g/1.in', 'my/g/1.out'],
  ['*/in/*=*/out/*', 'a/in/1', 'a/out/1'],
  ['*.in=*.out', '1xin', undefined],
  ['*.in=*.out', '$&.in', '$&.out'],
])('%s turns %s into %s', (text, input, output) => {
  expect(parsePattern(text).outputFor(input)).toBe(output);
});

/** The sets among files that are only names. Every output holds an answer. */
async function setsAmong(inputNames, outputNames) {
  const named = (name) => ({ name, path: name, head: async () => Buffer.from(RIGHT) });
  const [files, outputs] = [inputNames.map(named), outputNames.map(named)];
  const sets = setsOf(await findPatterns({ files, skipped: [] }, outputs), files, outputs);
  return sets.map((set) => ({ ...set, names: pairsOf(files, set).map(([, output]) => output.name) }));
}

test('whatever the inputs are called, what solve writes is one whole set', async () => {
  const folder = fc.constantFrom('', 'in/', 'secret/', 'secret/g1/');
  const stem = fc.constantFrom('1', '01', 'a', 'A', 'I.1', 'ok', '1-2', '1_2', 'input1', 't.a', '+');
  const name = fc.tuple(folder, stem, fc.constantFrom('', '.in', '.txt', '.in.gz')).map((parts) => parts.join(''));
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(name, { minLength: 1 }), async (inputs) => {
      const answers = inputs.map(answerKeyOf);
      const sets = await setsAmong(inputs, answers);
      expect(sets.map(({ names, passedOver }) => passedOver ?? names)).toEqual([answers]);
    }),
    { numRuns: 1000 },
  );
});

test('10,000 tests that share one file name are one pattern', async () => {
  const names = (file) => Array.from({ length: 10_000 }, (_, test) => `${test}/${file}`);
  const sets = await setsAmong(names('AUT.IN'), names('AUT.OUT'));
  expect(sets.map(({ patterns, names }) => [patterns, names])).toEqual([[['*.IN=*.OUT'], names('AUT.OUT')]]);
});

test("with one file of a contestant's wrong or missing, check never exits 0 without naming that set", async () => {
  const layout = fc.record({
    // Nothing here is packed, and `.i#` stands for an input only with a plain number.
    naming: fc.constantFrom(...NAMINGS.filter((names) => !/\.gz|\.i#/.test(`${names}`))),
    groups: fc.constantFrom([''], ['secret/'], ['sample/', 'secret/'], ['g1/', 'g2/']),
    tests: fc.uniqueArray(fc.constantFrom('1', '2', '11', '1-1', '3a'), { minLength: 2, maxLength: 3 }),
    juryHome: fc.constantFrom('t/', 'out/', 't/expected/', ''),
    home: fc.constantFrom('t/', 't/mine/', 'my/', 'out/', 'out/run1/', ''),
    ending: fc.constantFrom('', '', '.out', '.res'),
    flaw: fc.constantFrom(WRONG, '', undefined),
    named: fc.constantFrom('t', '.'),
  });
  const property = fc.asyncProperty(layout, async ({ naming, groups, tests, juryHome, home, ending, flaw, named }) => {
    const namesOf = (top, name) =>
      groups.flatMap((group) => tests.map((each) => top + group + name.replaceAll('#', each)));
    const [inputs, jury, own] = [
      namesOf('t/', naming[0]),
      namesOf(juryHome, naming[1]),
      namesOf(home, naming[1] + ending),
    ];
    fc.pre(new Set([...inputs, ...jury, ...own]).size === 3 * inputs.length);
    const [flawed, ...sound] = own;
    using folder = layOut({
      ...all(inputs.join(' '), Q0),
      ...all([...jury, ...sound].join(' '), RIGHT),
      ...(flaw === undefined ? {} : { [flawed]: flaw }),
    });
    const args = [named, home.startsWith('t/') && named === 't' ? 't' : '.', '--json'];
    const { code, sets } = await runCheck(folder, args);
    expect(code).toBeLessThan(2);
    if (code === 1) return;
    // One of the sets that it names, given back to it, judges the contestant's files and fails.
    const reruns = [];
    for (const { patterns } of sets.filter(({ judged }) => !judged)) {
      reruns.push(await runCheck(folder, [...args, ...patterns.flatMap((text) => ['--pair', text])]));
    }
    const filesOf = ({ cases }) => cases.map(({ outputFile }) => outputFile);
    expect(reruns.filter((rerun) => rerun.code === 1).map(filesOf)).toContainEqual(expect.arrayContaining(sound));
  });
  await fc.assert(property, { numRuns: 200 });
});
