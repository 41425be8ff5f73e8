/** `check` on generated layouts, whose right mark is known. */
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateBytes } from '../../src/kit/generate.ts';
import { checkIn, markOf } from './run-check.ts';

/** Each test has a k of its own, so an output that is paired with another input is wrong. */
const kOf = (at) => at + 3;
const GRIDS = Array.from({ length: 8 }, (_, at) => generateBytes({ family: 'chosen', n: 10, m: 10, q: 0, k: kOf(at) }));

/** `#` is a test's id, and `@` the stem of its input. */
const OUTPUT = fc.constantFrom(
  ...['@.out', '@.OUT', '@.txt', '@.got', '@.out3', '@.run1.out', '@-try2.txt', 'user_@.out'],
  ...['@/stdout', '@/@.txt', 'out/@.txt'],
);
const LAYOUT = fc.record({
  ids: fc.constantFrom('1 2 3 12', '001 002 003', '1 1a 2 2a', '1-1 1-2 2-1', 'small_1 ok max', 'a b c'),
  groups: fc.constantFrom([''], ['sample/', 'secret/'], ['subtask1/', 'subtask2/']),
  naming: fc.constantFrom(
    { input: '#.in', stem: '#', answer: '#.ans' },
    { input: 'AUT_#.IN', stem: 'aut_#', answer: 'AUT_#.SOL' },
    { input: 'input/#.txt', stem: '#', answer: 'output/#.txt' },
    { input: '#/task.in', stem: '#', answer: '#/task.out' },
  ),
  own: OUTPUT,
  other: OUTPUT,
  log: fc.constantFrom('@.err', '@.time', '@.mem', '@.out.log'),
  place: fc.constantFrom(
    { home: 'o/', args: 't o' },
    { home: 't/', args: 't t' },
    { home: 'mine/', args: '. .' },
    { home: 'o/', otherHome: 'o/', args: 't o' },
    { home: 'o/bob/', otherHome: 'o/ann/', args: 't o' },
    { home: 'o/', otherHome: 'o/before/', args: 't o' },
  ),
});

const FLAWS = {
  'one wrong': (answer, isFlawed) => (isFlawed ? '2\n' : answer),
  'one missing': (answer, isFlawed) => (isFlawed ? undefined : answer),
  'all wrong': () => '2\n',
  'all empty': () => '',
};

const RIGHT = (answer) => answer;
const RUNS = { numRuns: process.env.SWEEP === 'all' ? 400 : 80 };

/**
 * `print` gives what the contestant's program prints, from the right answer and whether this is the flawed test.
 * `extra` names one more file for that test, with a wrong answer.
 */
async function checkOn({ ids, groups, naming, own, other, log, place }, print, flawed = 0, extra = undefined) {
  const tests = groups.flatMap((group) => ids.split(' ').map((id) => ({ group, id })));
  let right = 0;
  const files = tests.flatMap(({ group, id }, at) => {
    const path = (home, name) => home && name && home + group + name.replaceAll('@', naming.stem).replaceAll('#', id);
    const [answer, isFlawed] = [`${kOf(at)}\n`, at === flawed % tests.length];
    if (print(answer, isFlawed) === answer) right++;
    return [
      [path('t/', naming.input), GRIDS[at]],
      [path('t/', naming.answer), answer],
      [path(place.home, own), print(answer, isFlawed)],
      [path(place.home, log), '1\n'],
      [path(place.otherHome, other), answer],
      [isFlawed && path(place.home, extra), '2\n'],
    ].filter(([name]) => name);
  });
  fc.pre(new Set(files.map(([name]) => name)).size === files.length);
  const written = Object.fromEntries(files.filter(([, data]) => data !== undefined));
  const { code, sets } = await checkIn(written, `${place.args} --json`);
  return { code, mark: markOf(sets[0]), right };
}

test('nearly every right set of outputs passes, and the rest get no mark', async () => {
  const codes = [];
  const property = fc.asyncProperty(LAYOUT, async (layout) => {
    const { code, mark, right } = await checkOn(layout, RIGHT);
    expect(mark).toEqual(code === 0 ? right : expect.stringMatching(/^no mark/));
    codes.push(code);
  });
  await fc.assert(property, RUNS);
  expect(codes.filter((code) => code === 0).length).toBeGreaterThanOrEqual(0.95 * codes.length);
});

test('a flawed set of outputs gets its own mark or none, whatever right ones lie beside it', async () => {
  const flaws = fc.constantFrom(...Object.keys(FLAWS));
  const property = fc.asyncProperty(LAYOUT, flaws, fc.nat(7), async (layout, flaw, at) => {
    const { code, mark, right } = await checkOn(layout, FLAWS[flaw], at);
    expect([code, mark]).toEqual([1, typeof mark === 'number' ? right : expect.stringMatching(/^no mark/)]);
  });
  await fc.assert(property, RUNS);
});

test('one more file that looks like an answer to an input, with another verdict, never leaves the mark standing', async () => {
  const extra = fc.oneof(
    OUTPUT,
    fc.constantFrom('@ (1).out', '@-1.out', '0@.out', 'my@.out', '@final.txt', 'Copy of @.out', '@.out.txt', '@.xyz'),
    fc.constantFrom('old/@.out', 'hw2/final/@.txt', '1/2/@_2', 'samples/@.ans'),
  );
  const property = fc.asyncProperty(LAYOUT, extra, fc.nat(7), async (layout, name, at) => {
    expect(await checkOn(layout, RIGHT, at, name)).toMatchObject({ code: 1, mark: expect.stringMatching(/^no mark/) });
  });
  await fc.assert(property, { numRuns: 2 * RUNS.numRuns });
});
