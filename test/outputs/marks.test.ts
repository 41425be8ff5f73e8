/** A mark is right, or there is none. */
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { zipOf } from '../support/archives.ts';
import { STUDENTS, TESTS, VENV, WHOLE } from './hand-ins.ts';
import { all, below, each, Q0, RIGHT, WRONG } from './layouts.ts';
import { checkIn, markOf } from './run-check.ts';

const PROMPT = `Enter n: ${RIGHT}`;
const THREE = each('t/#.in', Q0);

/** The mark of `outputs` for three tests. Only a full one exits 0. */
async function markFor(outputs, flags = '') {
  const { code, sets, stderr } = await checkIn({ ...THREE, ...below('o', outputs) }, `t o --json${flags}`);
  expect([code, sets.length, stderr]).toEqual([markOf(sets[0]) === 3 ? 0 : 1, 1, []]);
  return markOf(sets[0]);
}

test.each(Object.entries(STUDENTS))('a student with %s', async (_, [files, shut, opened = shut]) => {
  const layout = { ...TESTS, ...below('ann', WHOLE), ...below('bob', files) };
  for (const [flag, expected] of Object.entries({ '': shut, ' --open-archives': opened })) {
    const { code, sets } = await checkIn(layout, `tests ann bob --json${flag}`);
    const [ann, bob] = sets.map(markOf);
    expect([code, sets.length, ann]).toEqual([expected === 3 ? 0 : 1, 2, 3]);
    if (typeof expected === 'number') expect([bob, sets[1].notes]).toEqual([expected, bob ? [] : ['no outputs']]);
    else expect(bob.replace(/^no mark: /, '')).toMatch(expected);
  }
});

const LOGS = 'err log time diff done ms code rss ret debug dbg returncode exitstatus time_ms valgrind exitCode';

test.each([
  ...LOGS.split(' ').map((ending) => [`#.${ending}`, each(`#.${ending}`, '0\n')]),
  ['a folder of logs', each('logs/#.txt', '37\n')],
  ['backups and litter', all('1.out.2.stale 1.out~ 1.out.bak __MACOSX/1.out .1.out .git/1.out', WRONG)],
  ['installed packages', { ...VENV, 'node_modules/a/1.out': WRONG }],
  ['reports', each('#.in.report.json', '{}')],
  ['source code', each('#.py', WRONG)],
  ['documents', { ...each('#/notes.txt', 'Took long\n'), '1.pdf': '%PDF-1.7\n', README: 'Run make.\n' }],
  ['binary data', each('#.png', '\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x01')],
  ['copies of the inputs', { ...each('#.in', Q0), ...each('copy/#.txt', Q0) }],
  ['a zip of the inputs', { 'tests.zip': await zipOf(each('#.in', Q0)) }],
  ['text for a few inputs', { '1.txt': 'k is three\n' }],
  ['the outputs of other tests', all('77.out output.txt', WRONG)],
  ['a second set that is right too', { ...each('#.ans'), ...each('old/#.out', '3\r\n') }],
])('right outputs keep their mark beside %s', async (_, others) => {
  expect(await markFor({ ...each('#.out'), ...others })).toBe(3);
});

test.each([
  ...['#.my', '#.txt', '#_v2.out', '#/stdout', '#.log.out', '#_debug.txt', 'old/#.out', 'low_memory/#.txt'].map(
    (naming) => [`a wrong ${naming}`, each(naming, WRONG)],
  ),
  ['a set with a gap', each('#.ans', RIGHT, [1, 2])],
  ['a set of text', each('#.my', PROMPT)],
  ['a set of empty files', each('#.my', '')],
  ['a set of junk that is called answers', each('mine/#.out', '\x01\x02')],
  ['a negative number', { '2.my': '-1\n' }],
  ['the same in UTF-16', { '2.my': Buffer.from('\ufeff-1\r\n', 'utf16le') }],
  ['a packed answer', { '2.my.gz': gzipSync('-1\n') }],
  ['a packed copy', { '2.out.gz': gzipSync(WRONG) }],
  ['an answer in a format that cannot be opened', { '2.out.xz': Buffer.from('fd377a585a00', 'hex') }],
  ['an archive in an archive', { 'a.zip': await zipOf({ 'b.zip': await zipOf({}) }) }],
  ['a link to nothing', { mine: { target: 'gone' } }],
  ['six sets', Object.assign({}, ...[...'abcde'].map((run) => each(`${run}/#.out`)))],
])('right outputs lose their mark beside %s', async (_, others) => {
  expect(await markFor({ ...each('#.out'), ...others })).toMatch(/^no mark/);
});

test.each([
  ["the jury's answer", { '3.ans': RIGHT }],
  ['an older run', { 'old/3.out': RIGHT }],
  ['an output with no id', { 'last.out': RIGHT }],
  ['a link to nothing', { '3.out': { target: 'gone' } }],
])('a gap that %s could fill leaves no mark', async (_, other) => {
  expect(await markFor({ ...each('#.out', RIGHT, [1, 2]), ...other })).toMatch(/^no mark/);
});

test('a name that cannot be matched still costs the mark', async () => {
  const files = { ...all('t/big.in t/max.in', Q0), ...all('o/big.out o/max.out', RIGHT), 'o/mybig.out': WRONG };
  expect(markOf((await checkIn(files, 't o --json')).sets[0])).toMatch(/^no mark: mybig.out may be an output/);
});

test('an output that two inputs could own is in doubt', async () => {
  const { sets } = await checkIn(
    { ...all('t/sample/1.in t/secret/1.in t/secret/2.in', Q0), 'o/hw2/1.out': RIGHT },
    't o --json',
  );
  expect(markOf(sets[0])).toBe('no mark: hw2/1.out may be an output; state the outputs with --pair');
});

test('sets that fail alike give their mark, and count once', async () => {
  const flawed = { ...each('#.out'), '2.out': WRONG };
  const { cases, sets } = await checkIn({ ...THREE, ...below('o', flawed), ...below('o/copy', flawed) }, 't o --json');
  expect([cases.length, markOf(sets[0])]).toEqual([3, 2]);
});

test('a class that is named as one path gets no mark, and the advice to name each student', async () => {
  const files = { ...THREE, 'out/ann/1.out': RIGHT, ...each('out/bob/#.out', RIGHT, [2, 3]) };
  const { code, stdout } = await checkIn(files, 't out');
  expect([code, ...stdout.slice(-2)]).toEqual([
    1,
    expect.stringMatching(/^No mark: ann\/1.out may be an output/),
    'If out holds several contestants, name each as a path of its own: out/*',
  ]);
});

test('with no mark, the text shows the verdicts of each set, and the JSON counts nothing', async () => {
  const files = { 't/1.in': Q0, 'o/1.ans': RIGHT, 'o/mine/1.out': WRONG };
  const reason = `*.ans differs from mine/*.out; to judge one set, check this path alone with --pair '*.in=*.ans' or --pair '*.in=mine/*.out'`;
  expect((await checkIn(files, 't o')).stdout.join('\n')).toBe(`The set --pair '*.in=*.ans'
accepted    t/1.in (o/1.ans): k = 3
q = 0: 1 of 1 accepted
q = 1: 0 of 0 accepted
The set --pair '*.in=mine/*.out'
wrong       t/1.in (o/mine/1.out): k is 4, but the fewest gates are 3
q = 0: 0 of 1 accepted
q = 1: 0 of 0 accepted
No mark: ${reason}`);

  const totals = [
    { q: 0, accepted: null, cases: 1 },
    { q: 1, accepted: null, cases: 0 },
  ];
  const patterns = ['*.in=*.ans', '*.in=mine/*.out'];
  expect(await checkIn(files, 't o --json')).toMatchObject({
    code: 1,
    cases: [{ verdict: 'accepted' }, { verdict: 'wrong' }],
    totals,
    sets: [{ outputs: 'o', patterns, judged: true, totals, notes: [`no mark: ${reason}`] }],
  });
});

test('a reason stays short, however many files it is about', async () => {
  const clutter = Array.from({ length: 100 }, (_, at) => [`job${at + 10}/1.out`, `${at}.zip`, `${at}.rar`]).flat();
  const files = Object.fromEntries(clutter.map((name) => [name, WRONG.repeat(Number(name.endsWith('.out')))]));
  expect(await markFor({ ...each('#.out'), ...files })).toMatch(/^no mark: .{100,300}$/);
});

test('a glob spares a contestant of its name', async () => {
  const files = { ...THREE, ...each('max/#.out'), 'max/max1.out': WRONG, 'max.zip': await zipOf(each('#.out')) };
  const { code, sets } = await checkIn(files, 't max ./max/ max.zip --exclude max* --json');
  expect([code, sets.map(markOf)]).toEqual([0, [3, 3, 3]]);
});

describe('--pair', () => {
  const CLUTTER = { ...each('#.out'), ...each('mine/#.out', WRONG), '3 (1).out': WRONG, 'hw.rar': 'Rar!\x1a' };

  test.each([
    ['leaves no doubt', CLUTTER, '*.in=*.out', 3],
    ['takes only what it states', CLUTTER, './*.in=./mine/*.out', 0],
    ['takes a name like that of a backup', each('#.tmp'), '*.in=*.tmp', 3],
    ['joins patterns for different inputs', all('1.out 2.ans 3.out', RIGHT), '*.in=*.out *.in=*.ans', 3],
    [
      'gives no mark for two outputs that differ',
      CLUTTER,
      '*.in=*.out *.in=mine/*.out',
      expect.stringMatching(/differs/),
    ],
  ])('%s', async (_, files, patterns, expected) => {
    expect(await markFor(files, ` ${patterns}`.replaceAll(' ', ' --pair '))).toEqual(expected);
  });

  test('fails the run if it finds no output in any path', async () => {
    const files = { ...THREE, ...each('ann/#.out'), ...each('bob/#.txt') };
    const line = 't ann bob --pair *.in=*.out --pair *.in=*.txt';
    expect(await checkIn(files, line)).toMatchObject({ code: 0, stderr: [] });
    expect(await checkIn(files, `${line} --pair *.in=*.typo`)).toMatchObject({
      code: 1,
      stderr: ["highway2: --pair '*.in=*.typo' finds no output"],
    });
  });

  test.each(['', '*.out', '*.in=1.out', '*.in=*.out=*.ans', '*/*.in=*/*/*.out', '1.in=*.out'])(
    'refuses "%s"',
    async (text) => {
      const stderr = [expect.stringContaining('is no pattern')];
      expect(await checkIn(THREE, `t t --pair ${text}`)).toMatchObject({ code: 3, stderr });
    },
  );
});
