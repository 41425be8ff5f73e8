/** What users wait for: one file, a whole folder, and a cold function. Each is a new process, with no compiled code. */
import { execFile } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { BUNDLE_FOLDER } from '../../infra/bundle.ts';
import { OFFLINE, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { bucketsOf, eventFor } from '../support/buckets.ts';
import { folderWith } from '../support/command.ts';
import { bytes, FAMILY_NAMES } from '../support/grids.ts';
import {
  compileBaseline,
  expectRight,
  GRID_NAMES,
  geometricMean,
  inputOf,
  JUDGE_SHAPES,
  median,
  medianBy,
  ownCores,
  PLAIN,
  printFigure,
  printRow,
  tabulate,
  timeIn,
} from './measure.ts';

const SHAPES = ['30000x10', '547x548'];
const TURNS = 15;
const FOLDER_TURNS = 3;
const FOLDER_FILES = 220;

export function measureFirstCall() {
  using folder = folderWith({ 'empty.cjs': '' });
  if (!compileBaseline(folder)) return;
  const lines = ['"$0" empty.cjs', './baseline < a.in > b.out', '"$0" "$1" solve a.in > a.out'];
  const measure = (name, shape) => {
    const input = inputOf(name, shape);
    folder.write('a.in', input);
    const turns = Array.from({ length: TURNS }, () => lines.map((line) => timeIn(folder, `exec ${line}`)));
    expectRight(input, readFileSync(folder.path('a.out')));
    const [empty, theirs, whole] = lines.map((_, at) => median(turns.map((turn) => turn[at])));
    const ratio = (whole - empty) / theirs;
    return { ratio, empty, whole, text: `${(whole - empty).toFixed(0)} / ${theirs.toFixed(0)} = ${ratio.toFixed(2)}` };
  };
  const title = 'highway2 solve less an empty script, ms / the baseline as a process, ms = ratio';
  const results = tabulate(title, SHAPES, measure, GRID_NAMES);
  const [empty, whole] = ['empty', 'whole'].map((field) => results.map((result) => result[field]));
  const range = `${Math.min(...whole).toFixed(0)} to ${Math.max(...whole).toFixed(0)}`;
  console.log(`the whole process: ${range} ms, of which an empty script takes ${median(empty).toFixed(0)}`);
  const ratios = results.map(({ ratio }) => ratio);
  printFigure('geometric mean', geometricMean(ratios));
  console.log(
    `of the families alone: ${geometricMean(ratios.slice(0, FAMILY_NAMES.length * SHAPES.length)).toFixed(2)}`,
  );
}

export function measureFolder() {
  using folder = folderWith();
  if (!compileBaseline(folder)) return;
  const kinds = FAMILY_NAMES.flatMap((family) => JUDGE_SHAPES.map((shape) => [family, shape]));
  for (let file = 0; file < FOLDER_FILES; file++) {
    folder.write(`in/${file}.in`, inputOf(...kinds[file % kinds.length], file));
  }
  const cores = availableParallelism();
  const timeInto = (line) => {
    rmSync(folder.path('out'), { recursive: true, force: true });
    return timeIn(folder, `mkdir out; ${line}`);
  };
  const turns = Array.from({ length: FOLDER_TURNS }, () => {
    const theirs = timeInto(`ls in | xargs -P${cores} -I@ sh -c './baseline < in/@ > out/@'`);
    const ours = timeInto('"$0" "$1" solve in --out out');
    return { ours, theirs, ratio: ours / theirs };
  });
  // It fails the benchmark unless every answer is accepted.
  const checking = timeIn(folder, '"$0" "$1" check in out');
  const { ours, theirs, ratio } = medianBy(turns, 'ratio');
  console.log(`\n${FOLDER_FILES} full-size files on ${cores} cores`);
  console.log(`solve --out: ${ours.toFixed(0)} ms; the baseline under xargs: ${theirs.toFixed(0)} ms`);
  console.log(`check on the two folders: ${checking.toFixed(0)} ms`);
  printFigure('solve --out over the baseline', ratio);
}

export async function measureColdJob() {
  const cores = ownCores();
  if (!cores) return console.log("\nThe cold job needs Linux's taskset.");
  const server = await LocalServer.start();
  const { put, read, outputs } = bucketsOf(server);
  using folder = folderWith({
    'empty.cjs': '',
    'job.cjs': `require(${JSON.stringify(BUNDLE_FOLDER)})
      .handler(${JSON.stringify(eventFor('a.in'))}, { getRemainingTimeInMillis: () => 60000 });`,
  });
  const env = { ...PLAIN, ...OFFLINE, AWS_ENDPOINT_URL: server.target.endpoint, OUTPUT_BUCKET };
  const timeOf = async (script) => {
    const begin = performance.now();
    const args = ['-c', String(Number.parseInt(cores, 10)), process.execPath, script];
    await promisify(execFile)('taskset', args, { cwd: folder.cwd, env });
    return performance.now() - begin;
  };

  console.log('\nA cold job on one core, ms / an empty script, ms = ratio');
  printRow('', SHAPES);
  const ratios = [];
  for (const family of FAMILY_NAMES) {
    const cells = [];
    for (const shape of SHAPES) {
      const input = inputOf(family, shape);
      await put('a.in', input);
      await outputs.remove('a.out');
      const turns = [];
      while (turns.length < TURNS >> 1) turns.push([await timeOf('job.cjs'), await timeOf('empty.cjs')]);
      expectRight(input, bytes(await read('a.out')));
      const [job, empty] = [0, 1].map((at) => median(turns.map((turn) => turn[at])));
      ratios.push(job / empty);
      cells.push(`${job.toFixed(0)} / ${empty.toFixed(0)} = ${(job / empty).toFixed(2)}`);
    }
    printRow(family, cells);
  }
  printFigure('geometric mean', geometricMean(ratios));
  await server.close();
}
