/** `check` for many contestants, on the inputs of `gen --suite`. */
import assert from 'node:assert/strict';
import { linkSync, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { quoteForShell } from '../../src/base/shell.ts';
import { zipOf } from '../support/archives.ts';
import { folderWith } from '../support/command.ts';
import { median, printFigure, SAVE_USAGE, timeIn } from './measure.ts';

const TURNS = 3;
const SHORT_TURNS = 15;
const MANY_TURNS = 201;

/** Every contestant has our own answers, as hard links. Nothing in `check` gains from outputs that are alike. */
function addClass(folder, name, size) {
  const answers = folder.list('answers');
  for (let student = 0; student < size; student++) {
    mkdirSync(folder.path(`${name}/s${student}`), { recursive: true });
    for (const file of answers) linkSync(folder.path(`answers/${file}`), folder.path(`${name}/s${student}/${file}`));
  }
}

/** Every contestant has a folder with one zip of those answers. */
async function addZippedClass(folder, name, size) {
  const answers = folder.list('answers').map((file) => [file, folder.read(`answers/${file}`)]);
  folder.write(`${name}.zip`, await zipOf(answers));
  for (let student = 0; student < size; student++) {
    mkdirSync(folder.path(`${name}/s${student}`), { recursive: true });
    linkSync(folder.path(`${name}.zip`), folder.path(`${name}/s${student}/hw.zip`));
  }
}

/** `EARLIER` may name the `dist/cli.js` of another build, to compare with. */
export async function measureClass() {
  using folder = folderWith(SAVE_USAGE);
  timeIn(
    folder,
    '"$0" "$1" gen --suite suite && mkdir tests && cp suite/*.in tests && "$0" "$1" solve tests --out answers',
  );
  addClass(folder, 'small', 20);
  addClass(folder, 'large', 200);
  await addZippedClass(folder, 'small-zips', 20);
  await addZippedClass(folder, 'large-zips', 200);

  const measure = (paths, rows) => {
    // A process inherits the peak of the one that forks it, so the shell must stay in between.
    const ms = timeIn(folder, `"$0" --require ./usage.cjs "$1" check tests ${paths} > log; exit`);
    assert.equal(folder.read('log').match(/^(small|large)\S* +(\d+) of \2 +(\d+) of \3\b/gm).length, rows);
    return { ms, megabytes: JSON.parse(folder.read('usage')).maxRSS / 1024 };
  };
  const turns = Array.from({ length: TURNS }, () => ({
    loop: timeIn(folder, 'for s in small/*; do "$0" "$1" check tests $s > log || exit; done'),
    named: [measure('small/*', 20), measure('large/*', 200)],
    zips: measure('small-zips/*/hw.zip', 20),
    opened: [measure('small-zips/* --open-archives', 20), measure('large-zips/* --open-archives', 200)],
  }));
  const print = (name, valueIn, digits) => printFigure(name, median(turns.map(valueIn)), digits);
  console.log(`\ncheck on ${folder.list('tests').length} inputs`);
  print('20 contestants, in seconds', ({ named }) => named[0].ms / 1000, 1);
  print('  their peak memory, in MB', ({ named }) => named[0].megabytes, 0);
  print('  over a loop of 20 calls', ({ named, loop }) => named[0].ms / loop);
  print('  200 over 20: time', ({ named }) => named[1].ms / named[0].ms);
  print('  200 over 20: peak memory', ({ named }) => named[1].megabytes / named[0].megabytes);
  print('20 folders with a zip each, over naming the zips: time', ({ opened, zips }) => opened[0].ms / zips.ms);
  print('  peak memory', ({ opened, zips }) => opened[0].megabytes / zips.megabytes);
  print('  200 over 20: time', ({ opened }) => opened[1].ms / opened[0].ms);

  if (!process.env.EARLIER) return;
  const earlier = quoteForShell(resolve(process.env.EARLIER));
  const calls = [
    ['solve on a small file', 'solve tests/41-*.in', MANY_TURNS],
    ['solve on a full-size file', 'solve tests/66-*.in', MANY_TURNS],
    ['one contestant', 'check tests answers', SHORT_TURNS],
    ['20 contestants', 'check tests small/*', SHORT_TURNS],
  ];
  for (const [name, args, length] of calls) {
    const timeOf = (cli) => timeIn(folder, `"$0" ${cli} ${args} > log`);
    const ratios = Array.from({ length }, () => timeOf('"$1"') / timeOf(earlier));
    printFigure(`${name}, over the earlier build`, median(ratios));
  }
}
