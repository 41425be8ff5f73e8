/** With `--open-archives`, an archive in a contestant's folder is a folder. */
import { mkdirSync, writeFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_NAME_BYTES } from '../../src/files/archive/list-archive.ts';
import { PACKERS, tarOf, zipOf } from '../support/archives.ts';
import { all, below, layOut, Q0, RIGHT, WRONG } from './layouts.ts';
import { checkIn, markOf, runCheck } from './run-check.ts';

const WHOLE = all('1.out 2.out 3.out', RIGHT);
const COMMON = { ...all('t/1.in t/2.in t/3.in', Q0), ...below('ann', WHOLE) };
const ZIP = await zipOf(WHOLE);

const check = (files, line) => checkIn({ ...COMMON, ...files }, line);

/** The exit code, and cat's mark. */
async function catWith(files, flags = '') {
  const { code, sets } = await check(below('cat', files), `t ann cat --json --open-archives${flags}`);
  return [code, markOf(sets[1])];
}

test('the rows are those of the same hand-ins unpacked in place', async () => {
  const naming = fc.tuple(
    fc.constantFrom('', '', 'hw/', 'out/', 'tests/', 'old/', '__MACOSX/'),
    fc.constantFrom('#.out', '#.out', '#.ans', '#.txt', '0#.out', '#_v2.out', '#/stdout', '#.err', '#.in', '#.out.bak'),
  );
  const pile = fc
    .tuple(naming, fc.array(fc.constantFrom(RIGHT, RIGHT, WRONG, '', undefined), { minLength: 3, maxLength: 3 }))
    .map(([parts, outputs]) =>
      outputs.flatMap((text, at) => (text === undefined ? [] : [[parts.join('').replace('#', at + 1), text]])),
    );
  const files = fc.array(pile, { maxLength: 2 }).map((piles) => Object.fromEntries(piles.flat()));
  const archive = fc.record({
    name: fc.constantFrom('hw.zip', 'HW.ZIP', 'hw2.tar.gz', 'final/1.tar', 'out.tgz', 'my work', '.old.zip'),
    kind: fc.constantFrom(...Object.keys(PACKERS)),
    members: files.map((outputs) => ({ 'sol.cpp': 'int main() {}\n', ...outputs })),
  });
  const archives = fc.uniqueArray(archive, { minLength: 1, maxLength: 3, selector: ({ name }) => name });
  const calls = fc.constantFrom(
    't ann cat',
    't ann cat --json',
    't cat',
    't cat --json',
    't ann cat --pair *.in=hw.zip/*.out',
    't ann cat --exclude *.zip',
    't ann cat --exclude old',
  );
  const property = fc.asyncProperty(files, archives, calls, async (loose, handedIn, line) => {
    const [packed, unpacked] = [{ ...loose }, { ...loose }];
    for (const { name, kind, members } of handedIn) {
      packed[name] = await PACKERS[kind](members);
      Object.assign(unpacked, below(name, members));
    }
    expect(await check(below('cat', packed), `${line} --open-archives`)).toEqual(
      await check(below('cat', unpacked), line),
    );
  });
  await fc.assert(property, { numRuns: process.env.SWEEP === 'all' ? 300 : 40 });
});

test.each([
  ['a zip beside a report', { 'hw.zip': ZIP, 'report.pdf': '%PDF-1.7\n' }, [0, 3]],
  [
    'a zip in a zip',
    { 'hw.zip': await zipOf({ 'in.zip': ZIP }) },
    [1, 'no mark: hw.zip/in.zip may hold outputs; unpack it'],
  ],
  ['a 7z', { 'hw.7z': Buffer.from('7z\xbc\xaf\x27\x1c', 'latin1') }, [1, 'no mark: hw.7z may hold outputs; unpack it']],
  ['an empty zip', { 'hw.zip': await zipOf({}) }, [1, 0]],
  [
    'a cut zip beside their outputs',
    { ...WHOLE, 'hw1.zip': ZIP.subarray(0, 99) },
    [1, 'no mark: hw1.zip cannot be read: the archive is cut or damaged (its directory is missing)'],
  ],
  [
    'a cut tar',
    { 'hw.tar': (await tarOf(WHOLE)).subarray(0, 2048) },
    [1, 'no mark: hw.tar cannot be read: the archive is cut or damaged (unexpected end of data)'],
  ],
  [
    'an archive past a limit',
    { 'a.tar': await tarOf({ ['a'.repeat(MAX_NAME_BYTES + 1)]: RIGHT }), 'b.zip': ZIP },
    [1, expect.stringMatching(/^no mark: a.tar cannot be read: the name of its member/)],
  ],
  [
    'two members of one name',
    { 'hw.zip': await zipOf([...Object.entries(WHOLE), ['1.out', WRONG]]) },
    [1, 'no mark: cat/hw.zip/1.out cannot be read: two files have this name; keep one of them'],
  ],
])('the row of a student with %s', async (_, files, expected) => {
  expect(await catWith(files)).toEqual(expected);
});

test('damage in a hidden or excluded archive fails nothing', async () => {
  expect(await catWith({ ...WHOLE, ...all('.a.zip b.zip', ZIP.subarray(0, 99)) }, ' --exclude b.zip')).toEqual([0, 3]);
});

test("the tests' own archive is never opened as outputs, not even through a link", async () => {
  const files = {
    'me/tests.zip': await zipOf({ ...all('1.in 2.in 3.in', Q0), ...WHOLE }),
    'me/link.zip': { target: 'tests.zip' },
  };
  const { code, cases } = await check(files, 'me/tests.zip me --open-archives --json');
  expect([code, cases.map(({ verdict }) => verdict)]).toEqual([1, Array(3).fill('missing')]);
});

test('one level is opened, so not an archive in one that is named', async () => {
  const { sets } = await check({ 'cat.zip': await zipOf({ 'hw.zip': ZIP }) }, 't ann cat.zip --open-archives --json');
  expect(sets[1].notes).toEqual(['no mark: hw.zip may hold outputs; unpack it']);
});

test.runIf(process.platform === 'linux')('an archive is opened whose name is not UTF-8', async () => {
  using folder = layOut(COMMON);
  mkdirSync(folder.path('cat'));
  writeFileSync(Buffer.from(folder.path('cat/r\xe9ponses.zip'), 'latin1'), ZIP);
  expect((await runCheck(folder, ['t', 'cat', '--open-archives'])).code).toBe(0);
});
