/** The recipes of docs/test-sets.md for a class, as they are printed. */
import { expect, test } from 'vitest';
import { zipOf } from '../support/archives.ts';
import { CLI, run } from '../support/command.ts';
import { isInstalled } from '../support/longer.ts';
import { codeBlocks } from '../support/manual.ts';
import { all, below, layOut, Q0, RIGHT, WRONG } from './layouts.ts';

const TESTS = all('tests/1.in tests/2.in', Q0);
const WHOLE = all('1.out 2.out', RIGHT);

function paste(heading, { cwd }) {
  const [recipe] = codeBlocks('docs/test-sets.md', 'sh', heading);
  return run('sh', ['-c', `highway2() { "$0" "${CLI}" "$@"; }\n${recipe}`, process.execPath], { cwd });
}

const rowsIn = ({ stdout }) =>
  stdout
    .split(/^outputs .*\n/m)[1]
    .replace(/ +0 of 0/g, '')
    .replace(/ {2,}/g, ': ')
    .trimEnd()
    .split('\n');

test('Moodle: every student gets one row', async () => {
  const zip = await zipOf(WHOLE);
  using folder = layOut({
    ...TESTS,
    'moodle/Ann Lee_1/final.zip': zip,
    'moodle/Bob $(x)_2/my hw.zip': await zipOf(below('hw', { ...WHOLE, '2.out': WRONG })),
    ...below('moodle/Cat_3', { '1.out': RIGHT }),
    ...below('moodle/Dan_4', all('a.zip b.zip', zip)),
  });
  expect(rowsIn(await paste('From Moodle', folder))).toEqual([
    'moodle/Ann Lee_1/final.zip: 2 of 2',
    'moodle/Bob $(x)_2/my hw.zip: 1 of 2: hw/*.out',
    'moodle/Cat_3: 1 of 2',
    'moodle/Dan_4: 0 of 2: not opened: a.zip, b.zip',
  ]);
});

test("Canvas: no student fills another's gap, and the download stays", async () => {
  const files = all('roe_77_9017_1.out doe_88_9539_2.out poe_LATE_1_2_1.out poe_LATE_1_3_2.out', RIGHT);
  using folder = layOut({ ...TESTS, ...below('canvas', files) });
  expect(rowsIn(await paste('From Canvas', folder))).toEqual([
    'class/doe: 1 of 2',
    'class/poe: 2 of 2',
    'class/roe: 1 of 2',
  ]);
  expect(folder.list('canvas')).toEqual(Object.keys(files).sort());
});

test('Canvas: two files for one name stop it', async () => {
  using folder = layOut({ ...TESTS, ...below('canvas', all('roe_77_1_1.out roe_78_2_1.out', RIGHT)) });
  expect(await paste('From Canvas', folder)).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('exists'),
  });
});

test.runIf(isInstalled('jq'))('CSV: a row has its notes, and no cell starts a formula', async () => {
  using folder = layOut({
    ...all('tests/+1.in', Q0),
    'out/ann/+1.out': RIGHT,
    ...below('out/bob "b", jr', { '+1.out': WRONG, 'old/+1.out': RIGHT }),
  });
  await paste('Marks as CSV', folder);
  expect(folder.read('marks.csv').split('\n')).toEqual([
    `"out/ann",1,0,"'+*.in=+*.out",""`,
    `"out/bob ""b"", jr",0,0,"'+*.in=+*.out","not judged: old/+*.out (1 file)"`,
    '',
  ]);
});
