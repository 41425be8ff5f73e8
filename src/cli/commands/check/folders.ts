/** `check TESTS OUTPUTS...`: whole sets of outputs, in one process. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { FileError } from '../../../base/blame.ts';
import { describeError } from '../../../base/describe-error.ts';
import { quoteForShell } from '../../../base/shell.ts';
import type { InputFile } from '../../../files/entry.ts';
import { readPair } from '../../../outputs/pattern.ts';
import { judgeFiles } from '../../../trial/judge-files.ts';
import type { Case, Verdict } from '../../../trial/verdict.ts';
import { exitCodeOf, showCase } from '../../cases.ts';
import { FAILED, OK, parse } from '../../command.ts';
import { barOnTerminal, searchAndReport, workerFile } from '../../folders.ts';
import { say, warn } from '../../io.ts';
import { exitCodeAfter } from '../../left-out.ts';
import { type Contestant, findContestants, refuseMistyped } from './contestants.ts';
import { SET_OPTIONS } from './file.ts';
import { type Row, whyNoMark } from './mark.ts';
import { showPairs } from './show-pairs.ts';
import { headingOf, NO_OUTPUT, printRows, showClass, showSets } from './show-rows.ts';

export { errorCode, help } from './file.ts';

/** A tidy class prints nothing on standard error, though its tests hold such files. */
const HARMLESS_IN_TESTS = ['answer', 'archive', 'example', 'litter', 'packages', 'excluded', 'not-included'] as const;

/** A set as it is judged: an output for each input, and the cases so far. */
interface Column {
  readonly outputs: readonly (InputFile | Verdict)[];
  readonly cases: Case[];
}

/** Returns 0 if every path has full marks, and 1 if not. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, SET_OPTIONS, 'TESTS OUTPUTS...', [2, Infinity]);
  const [tests, ...paths] = positionals;
  const stated = (values.pair ?? []).map(readPair);
  const search = { tests, stated, exclude: values.exclude, opensArchives: values['open-archives'] };
  refuseMistyped(tests, paths);
  const isClass = paths.length > 1;
  const inputs = await searchAndReport([tests], values, isClass ? HARMLESS_IN_TESTS : []).catch((error: unknown) => {
    if (!(error instanceof FileError)) throw error;
    warn(`highway2: ${describeError(error)}`);
  });
  if (!inputs) return FAILED;

  const contestants: Contestant[] = [];
  await withProgress(isClass, paths.length, 'Finding outputs', async (advance) => {
    for await (const contestant of findContestants(inputs, paths, search)) {
      contestants.push(contestant);
      await advance();
    }
  });
  if (values['dry-run']) {
    showPairs(inputs.files, contestants);
    return exitCodeAfter(inputs, OK);
  }

  // With one path, the lines of its first set are the progress.
  const showsFirstSet = !isClass && !values.json;
  if (showsFirstSet) say(headingOf(contestants[0].sets.at(0)));
  const columns = contestants.map((contestant) => columnsOf(inputs.files, contestant));
  const all = columns.flat();
  await withProgress(isClass, inputs.files.length, 'Judging inputs', async (advance) => {
    const sets = all.map(({ outputs }) => outputs);
    for await (const cases of judgeFiles(inputs.files, sets, workerFile())) {
      for (const [at, each] of cases.entries()) all[at].cases.push(each);
      if (showsFirstSet) showCase(cases[0]);
      await advance();
    }
  });

  const rows = contestants.map((contestant, at): Row => {
    const cases = columns[at].map((column) => column.cases);
    return { contestant, cases, noMark: whyNoMark(contestant, cases) };
  });
  if (values.json) printRows(rows);
  else if (isClass) showClass(rows);
  else showSets(rows[0]);
  const used = new Set(contestants.flatMap(({ sets }) => sets.flatMap(({ patterns }) => patterns)));
  const unused = stated.filter(({ text }) => !used.has(text));
  for (const { text } of unused) warn(`highway2: --pair ${quoteForShell(text)} finds no output`);
  const isInDoubt = unused.length > 0 || rows.some(({ noMark }) => noMark);
  return exitCodeAfter(inputs, isInDoubt ? FAILED : exitCodeOf(rows.flatMap(({ cases }) => cases[0])));
}

/** One for each set. A path with no set has one too, in which every output is missing. */
function columnsOf(inputs: readonly InputFile[], { sets }: Contestant): Column[] {
  const missing: Verdict = { verdict: 'missing', message: NO_OUTPUT };
  const pairs = sets.length > 0 ? sets.map(({ outputs }) => outputs) : [undefined];
  return pairs.map((outputs) => ({ outputs: inputs.map((input) => outputs?.get(input) ?? missing), cases: [] }));
}

/** Shows a bar while `work` runs, if one is wanted and there is a terminal for it. */
async function withProgress(
  isWanted: boolean,
  total: number,
  what: string,
  work: (advance: () => Promise<void>) => Promise<void>,
): Promise<void> {
  const progress = isWanted && (await barOnTerminal(total, 0, (done) => `${what}: ${done}`));
  if (!progress) return work(async () => {});
  try {
    await work(async () => {
      progress.advance();
      // The bar is drawn by a timer, which needs a turn.
      await nextTurn();
    });
  } finally {
    progress.clear();
  }
}
