/** Sets of many small tests, where the cost of each file is all that counts. */
import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../infra/local/script.ts';
import { below } from '../outputs/layouts.ts';
import { zipOf } from '../support/archives.ts';
import { folderWith } from '../support/command.ts';
import { FAMILY_NAMES } from '../support/grids.ts';
import { compileBaseline, inputOf, library, medianBy, timeIn } from './measure.ts';

const TURNS = 5;
const MANY_TURNS = 51;

/** `namesOf` gives the names of a test's input, and then of its answers. */
function testsOf(count, namesOf) {
  const tests = Array.from({ length: count }, (_, test) => {
    const input = inputOf(FAMILY_NAMES[test % FAMILY_NAMES.length], '8x8', test);
    return namesOf(test).map((name, at) => [name, at === 0 ? input : library.solveBytes(input)]);
  });
  return Object.fromEntries(tests.flat());
}

/** Two lines of shell take turns, and each must exit with 0. */
function compare(title, folder, lines, length = TURNS) {
  const turns = Array.from({ length }, () => {
    const [work, reference] = lines.map((line) => timeIn(folder, `${line} > log`));
    return { work, reference, ratio: work / reference };
  });
  const { work, reference, ratio } = medianBy(turns, 'ratio');
  console.log(`${title}: ${work.toFixed(0)} / ${reference.toFixed(0)} ms = ${ratio.toFixed(2)}`);
}

export async function measureZip() {
  const files = testsOf(3000, (test) => [`set/${test}.in`, `set/${test}.out`]);
  using folder = folderWith({ ...files, 'set.zip': await zipOf(files) });
  const lines = ['set.zip', 'set'].map((path) => `"$0" "$1" check ${path} ${path}`);
  compare('check on a zip of 3,000 small tests, over a folder', folder, lines);
}

export function measurePairing() {
  using folder = folderWith({
    ...testsOf(10_000, (test) => [`same/${test}/AUT.IN`, `same/${test}/AUT.OUT`]),
    ...testsOf(10_000, (test) => [`distinct/${test}/AUT${test}.IN`, `distinct/${test}/AUT${test}.OUT`]),
  });
  const lines = ['same', 'distinct'].map((path) => `"$0" "$1" check ${path} ${path} --dry-run`);
  compare('pairing 10,000 tests that share one file name, over distinct names', folder, lines);
  assert.equal(folder.read('log').match(/^pair /gm).length, 10_000);
}

export function measureNesting() {
  using folder = folderWith(
    testsOf(3000, (test) => [`tests/${test}.in`, `nested/${test}/${test}.out`, `flat/${test}.out`]),
  );
  const lines = ['nested', 'flat'].map((outputs) => `"$0" "$1" check tests ${outputs}`);
  compare('check on 3,000 outputs with a folder each, over one folder', folder, lines);
  assert.equal(folder.read('log').match(/^accepted /gm).length, 3000);
}

export function measureTenfold() {
  const students = ['ann', 'bob', 'cat', 'dan', 'eve'];
  const namesOf = (test) => [`tests/${test}.in`, ...students.map((student) => `out/${student}/hw2/my_${test}.out`)];
  using folder = folderWith({ ...below('many', testsOf(5000, namesOf)), ...below('few', testsOf(500, namesOf)) });
  const lines = ['many', 'few'].map((size) => `"$0" "$1" check ${size}/tests ${size}/out/*`);
  compare('check of 5 contestants on 5,000 small tests, over 500', folder, lines);
}

export function measurePackages() {
  const places = ['used', 'tidy'];
  const files = testsOf(3, (test) => [`tests/${test + 1}.in`, `${test + 1}.out`]);
  using folder = folderWith(Object.assign({}, ...places.map((place) => below(place, files))));
  symlinkSync(join(ROOT, 'node_modules'), folder.path('used/node_modules'));
  for (const args of ['check tests .', 'solve . --out ../answers']) {
    const lines = places.map((place) => `(cd ${place} && "$0" "$1" ${args} 2>&1)`);
    compare(`${args} beside this project's node_modules, over the same without`, folder, lines, MANY_TURNS);
  }
}

export function measureRuns() {
  using folder = folderWith(testsOf(1000, (test) => [`set/${test}.in`, `set/${test}.out`]));
  if (!compileBaseline(folder)) return;
  // The baseline may print another right table than ours, and `cmp` needs the very bytes.
  const loop = (then) => `for i in set/*.in; do ./baseline < $i ${then} || exit; done`;
  timeIn(folder, loop('> $i.ans'));
  const lines = ['"$0" "$1" test set -- ./baseline', loop('> out && cmp out $i.ans')];
  compare('test on 1,000 small inputs, over a shell loop with cmp', folder, lines);
}
