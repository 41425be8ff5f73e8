/** `check` on generated layouts, whose right exit code is known. */
import { symlinkSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { generateBytes } from '../../src/kit/generate.ts';
import { folderWith } from '../support/command.ts';
import { layOut, Q0 } from './layouts.ts';
import { runCheck } from './run-check.ts';

vi.mock('../../src/cli/io.ts', { spy: true });

/** Each test has a k of its own, so an output that is paired with another input is wrong. */
const kOf = (at) => at + 3;
const GRIDS = Array.from({ length: 8 }, (_, at) => generateBytes({ family: 'chosen', n: 10, m: 10, q: 0, k: kOf(at) }));

/** `#` is a test's id, and `@` the stem of its input. */
const OUTPUT = fc.constantFrom(
  ...['@.out', '@.OUT', '@.txt', '@.got', '@.out3', '@.run1.out', '@-try2.txt', 'user_@.out', 'my@.out'],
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
    { home: 'o/', olderHome: 'o/before/', args: 't o' },
  ),
});

const FLAWS = {
  'one wrong': (answer, isFlawed) => (isFlawed ? '2\n' : answer),
  'one missing': (answer, isFlawed) => (isFlawed ? undefined : answer),
  'all wrong': () => '2\n',
  'all empty': () => '',
};

/** `print` gives what the contestant's program prints, from the right answer and whether this is the flawed test. */
async function exitCodeOn({ ids, groups, naming, own, other, log, place }, print, flawed = 0) {
  // `before/out/` is not below `out/`, and so is judged.
  fc.pre(!place.olderHome || !own.startsWith('out/'));
  const tests = groups.flatMap((group) => ids.split(' ').map((id) => ({ group, id })));
  const files = tests.flatMap(({ group, id }, at) => {
    const path = (home, name) => home && home + group + name.replaceAll('@', naming.stem).replaceAll('#', id);
    const answer = `${kOf(at)}\n`;
    return [
      [path('t/', naming.input), GRIDS[at]],
      [path('t/', naming.answer), answer],
      [path(place.home, own), print(answer, at === flawed % tests.length)],
      [path(place.home, log), '1\n'],
      [path(place.otherHome, other), answer],
      [path(place.olderHome, own), '2\n'],
    ].filter(([name]) => name);
  });
  fc.pre(new Set(files.map(([name]) => name)).size === files.length);
  using folder = layOut(Object.fromEntries(files.filter(([, data]) => data !== undefined)));
  return (await runCheck(folder, place.args.split(' '))).code;
}

test('a right set of outputs passes', async () => {
  const property = fc.asyncProperty(LAYOUT, async (layout) => {
    expect(await exitCodeOn(layout, (answer) => answer)).toBe(0);
  });
  await fc.assert(property, { numRuns: 150 });
});

test('a flawed set of outputs fails, whatever right ones lie beside it', async () => {
  const property = fc.asyncProperty(
    LAYOUT,
    fc.constantFrom(...Object.keys(FLAWS)),
    fc.nat(7),
    async (layout, flaw, at) => {
      expect(await exitCodeOn(layout, FLAWS[flaw], at)).toBe(1);
    },
  );
  await fc.assert(property, { numRuns: 150 });
});

test('an input is accepted if, and only if, the contestant wrote a right output for that very input', async () => {
  const namings = [
    ['#.in', '#.out'],
    ['#', '#.a'],
    ['input#.txt', 'output#.txt'],
    ['in/in#.txt', 'out/in#.txt'],
    ['#.in', '#.diff'],
  ];
  const id = fc.tuple(
    fc.constantFrom('sample/', 'secret/'),
    // No name contains another, or a stray `3-1.out` would rightly belong to `1.in`.
    fc.constantFrom('1', '01', '2', '3-4', '11'),
  );
  const written = fc.constantFrom('right', 'right', 'wrong', 'nothing', 'a backup', 'a link', 'no test');
  const tests = fc.uniqueArray(fc.tuple(id, written), {
    minLength: 1,
    maxLength: 5,
    selector: ([parts]) => parts.join(''),
  });
  // Where the contestant writes, and what is named as OUTPUTS.
  const places = fc.constantFrom(['o', 'o'], ['o', '.'], ['o/alice', 'o'], ['t-out', '.'], ['t/mine', 't/mine']);
  const property = fc.asyncProperty(
    fc.constantFrom(...namings),
    tests,
    places,
    async ([input, output], tests, [home, outputs]) => {
      // Every test has the same answer, so a file that is paired by mistake would be accepted.
      using folder = folderWith({ [`${home}/.keep`]: '' });
      // With one folder of tests and another of outputs, the folders' names would be overlooked.
      const hasStray = tests.some(([, what]) => what === 'no test');
      const anchors = hasStray ? ['sample/', 'secret/'].map((group, at) => [[group, `9${at}`], 'right']) : [];
      const expected = [...tests, ...anchors].flatMap(([[group, test], what]) => {
        const [name, jury, own] = [
          ['t', input],
          ['t', output],
          [home, output],
        ].map(([top, file]) => `${top}/${group}${file.replace('#', test)}`);
        folder.write(what === 'no test' ? own : name, what === 'no test' ? '3\n' : Q0);
        if (what === 'no test') return [];
        folder.write(jury, '3\n');
        if (what === 'right' || what === 'wrong') folder.write(own, what === 'right' ? '3\n' : '4\n');
        else folder.write(`${own}.bak`, what === 'a backup' ? '3\n' : '');
        if (what === 'a link' && !home.startsWith('t/')) symlinkSync(folder.path(jury), folder.path(own));
        return what === 'right' ? `${name} ${own}` : [];
      });
      const accepted = (await runCheck(folder, ['t', outputs, '--json'])).cases.filter(
        ({ verdict }) => verdict === 'accepted',
      );
      expect(accepted.map(({ name, outputFile }) => `${name} ${outputFile}`).sort()).toEqual(expected.sort());
    },
  );
  await fc.assert(property, { numRuns: 200 });
});
