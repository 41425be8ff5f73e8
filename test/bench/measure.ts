/** What the parts of the benchmark share: the built library, the grids, the clock and the tables. */
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { CLI } from '../support/command.ts';
import { bytes, FAMILY_NAMES, optionsFor, text } from '../support/grids.ts';
import { inputText } from '../support/plain.ts';

/** As users get it. */
export const library = createRequire(import.meta.url)('../../dist/index.js');

/** Settings such as NODE_EXTRA_CA_CERTS add to the start of every Node process. */
export const PLAIN = { PATH: process.env.PATH };

export const JUDGE_SHAPES = ['30000x10', '1000x300', '547x548', '10x30000'];
/** Each shape at the product's limit, and the one with a tenth of its cells. */
export const LIMIT_SHAPES = {
  '93750x32': '30000x10',
  '3162x948': '1000x300',
  '1731x1733': '547x548',
  '32x93750': '10x30000',
  '300000x10': '30000x10',
};

/** Grids of no family, on which the solver does worst beside the baseline. */
const AWKWARD = {
  bits: (n, m) =>
    text(library.generateBytes({ family: 'extremes', n, m }))
      .replace(/-1000000/g, '0')
      .replace(/1000000/g, '1'),
  constant: (n, m) => tableOf(n, m, () => 7),
  // Gates fill on alternate hours until midday. Then the odd ones drain into the even ones.
  alternate: (n, m) =>
    tableOf(n, m, (hour, gate) => {
      const morning = Math.min(hour, n >> 1);
      return 30 * ((morning + (gate % 2)) >> 1) + (gate % 2 === 1 ? -31 : 31) * (hour - morning);
    }),
};
export const GRID_NAMES = [...FAMILY_NAMES, ...Object.keys(AWKWARD)];

function tableOf(n, m, tollAt) {
  return inputText(Array.from({ length: n }, (_, hour) => Array.from({ length: m }, (_, gate) => tollAt(hour, gate))));
}

export function inputOf(name, shape, seed = 1) {
  const [n, m] = shape.split('x').map(Number);
  return name in AWKWARD ? bytes(AWKWARD[name](n, m)) : library.generateBytes(optionsFor(name, n, m, seed));
}

/** The path of the compiled baseline, or undefined if there is no compiler. */
export function compileBaseline(folder) {
  const baseline = folder.path('baseline');
  if (spawnSync('g++', ['-O2', '-o', baseline, join(import.meta.dirname, 'highway2.cpp')]).status === 0)
    return baseline;
  console.log('\nThere is no g++ that compiles the baseline, so there are no ratios to it.');
  return undefined;
}

export function expectRight(input, answer) {
  const { verdict, message } = library.checkBytes(input, answer);
  assert.equal(verdict, 'accepted', message);
}

export const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1];
export const medianBy = (items, field) => items.toSorted((one, other) => one[field] - other[field])[items.length >> 1];
export const geometricMean = (values) => Math.exp(values.reduce((sum, one) => sum + Math.log(one), 0) / values.length);

export function medianMs(runs, work) {
  return median(
    Array.from({ length: runs }, () => {
      const begin = performance.now();
      work();
      return performance.now() - begin;
    }),
  );
}

/** Times a line of shell, in which $0 is Node and $1 the command. */
export function timeIn({ cwd }, line) {
  const run = () => spawnSync('sh', ['-c', line, process.execPath, CLI], { cwd, env: PLAIN, timeout: 600_000 });
  return medianMs(1, () => assert.equal(run().status, 0));
}

/** Every family in every shape, as one warm function would meet them, so that no code is tuned to one grid. */
export function warmUp() {
  const inputs = GRID_NAMES.flatMap((family) => JUDGE_SHAPES.map((shape) => inputOf(family, shape)));
  for (let round = 0; round < 3; round++) for (const input of inputs) library.solveBytes(input);
}

/** A file for `node --require`, which saves the process's use of resources as JSON in the file `usage`. */
export const SAVE_USAGE = {
  'usage.cjs': `if (require('worker_threads').isMainThread)
    process.on('exit', () => require('fs').writeFileSync('usage', JSON.stringify(process.resourceUsage())));`,
};

export function printRow(name, cells) {
  console.log(name.padEnd(10) + cells.map((cell) => cell.padStart(22)).join(''));
}

/** Prints a row for each family and a column for each shape. `measure` gives a `text` and whatever else it likes. */
export function tabulate(title, shapes, measure, names = FAMILY_NAMES) {
  console.log(`\n${title}`);
  printRow('', shapes);
  return names.flatMap((family) => {
    const row = shapes.map((shape) => measure(family, shape));
    printRow(
      family,
      row.map(({ text }) => text),
    );
    return row;
  });
}

export function printFigure(name, value, digits = 2) {
  console.log(`${name}: ${value.toFixed(digits)}`);
}

/** The cores that this process may run on, as `taskset` lists them. Undefined where there is no `taskset`. */
export function ownCores() {
  return /list: (\S+)/.exec(spawnSync('taskset', ['-cp', String(process.pid)]).stdout)?.[1];
}

/** Keeps this thread, and the processes that it starts meanwhile, to one core. Does nothing without `taskset`. */
export function onOneCore() {
  const cores = ownCores();
  const pin = (list) => cores && execFileSync('taskset', ['-cp', list, String(process.pid)]);
  pin(String(Number.parseInt(cores, 10)));
  return { [Symbol.dispose]: () => pin(cores) };
}
