/** `check TESTS OUTPUTS`: whole sets of outputs, in one process. */

import { accessSync } from 'node:fs';
import { sep } from 'node:path';
import { describeError } from '../../../base/describe-error.ts';
import { groupBy } from '../../../base/group-by.ts';
import { plural } from '../../../base/text.ts';
import type { InputFile } from '../../../files/entry.ts';
import { kindOf } from '../../../files/kind.ts';
import { findOutputs, type Outputs, type Stray } from '../../../outputs/find-outputs.ts';
import { listOutputs } from '../../../outputs/list-outputs.ts';
import { type Pattern, parsePattern } from '../../../outputs/pattern.ts';
import { type OutputSet, pairsOf } from '../../../outputs/sets.ts';
import { judgeFiles } from '../../../trial/judge-files.ts';
import { type Case, totalsOf } from '../../../trial/verdict.ts';
import { caseOf, exitCodeOf, printCases, showCase, showTotals } from '../../cases.ts';
import { FAILED, OK, parse, UsageError } from '../../command.ts';
import { FIND_OPTIONS, PAIR_OPTIONS } from '../../folder-options.ts';
import { searchAndReport, workerFile } from '../../folders.ts';
import { say, warn, withFileName } from '../../io.ts';
import { quoteForShell } from '../../shell.ts';

export { errorCode, help } from './file.ts';

const OPTIONS = { ...FIND_OPTIONS, ...PAIR_OPTIONS, json: { type: 'boolean' } } as const;
const LISTED = 3;

/** What a dry run says of one stray file, and how a warning about several starts. Our own reports need no warning. */
const STRAYS: Record<Stray['why'], { readonly one: string; readonly lead?: string }> = {
  report: { one: 'a report' },
  'not stated': { one: '--pair leaves it out', lead: '--pair leaves out' },
  'no output': { one: 'a log, or nothing like an output', lead: 'Saw only logs or other text in' },
  'no input': { one: 'pairs with no input', lead: 'Found no input for' },
};

/** Returns 0 if every judged set has an accepted output for every input, and 1 if not. */
export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, OPTIONS, 'TESTS OUTPUTS', [2, 2]);
  const [tests, outputs] = positionals;
  const stated = (values.pair ?? []).map(readPair);
  withFileName(outputs, () => accessSync(outputs));
  if (kindOf(outputs) === 'file')
    throw new UsageError(`${outputs} is a single file, but a test set needs a folder or an archive of outputs`);
  const inputs = await searchAndReport([tests], values).catch((error: unknown) =>
    warn(`highway2: ${describeError(error)}`),
  );
  if (!inputs) return FAILED;

  const { files, jury } = await listOutputs(inputs, tests, outputs);
  if (jury.length > 0) warn(`Took no output from ${tests}, as its files are the jury's: ${somePaths(jury)}`);
  const found = await findOutputs(inputs, files, stated, values.exclude);
  if (values['dry-run']) return showPairs(inputs.files, found);
  warnOfStrays(found);
  return judgeSets(inputs.files, found.sets, values.json);
}

function warnOfStrays({ sets, strays }: Outputs): void {
  // These may hide outputs, so a count is not enough.
  for (const { file } of strays) if (file.problem) warn(`Left out ${file.path}: ${file.problem}`);
  for (const [why, alike] of groupBy(strays, (stray) => stray.why)) {
    const { lead } = STRAYS[why];
    if (lead) warn(`${lead} ${plural(alike.length, 'file')}: ${somePaths(alike.map(({ file }) => file))}`);
  }
  if (sets[0].patterns.length === 0 && strays.length > 0) warn('If some of these are outputs, name them with --pair.');
}

/** On Windows a backslash separates folders. A leading `./` says nothing anywhere. */
function readPair(text: string): Pattern {
  try {
    return parsePattern(text.replaceAll(sep, '/').replace(/(?<=^|=)(\.\/)+/g, ''));
  } catch (error) {
    throw new UsageError(`--pair "${text}" is no pattern such as "in/*.in=my/*.out": ${describeError(error)}`);
  }
}

async function judgeSets(inputs: readonly InputFile[], sets: readonly OutputSet[], json?: boolean): Promise<number> {
  const results = new Map<OutputSet, Case[]>();
  for (const set of sets.filter(({ passedOver }) => !passedOver)) {
    const cases: Case[] = [];
    if (!json) say(headingOf(set));
    for await (const judged of judgeFiles(pairsOf(inputs, set), workerFile())) {
      cases.push(caseOf(judged));
      if (!json) showCase(judged);
    }
    if (!json) showTotals(cases);
    results.set(set, cases);
  }
  const summaries = sets.map((set) => {
    const cases = results.get(set);
    return { patterns: set.patterns, judged: !!cases, reason: set.passedOver, totals: cases && totalsOf(cases) };
  });
  const all = [...results.values()].flat();
  if (json) printCases(all, { sets: summaries });
  else if (results.size > 1) {
    // The last totals on the screen are those of one set only.
    say(`Judged ${results.size} sets; give the --pair of one to judge it alone:`);
    for (const [set, cases] of results) {
      const accepted = cases.filter(({ verdict }) => verdict === 'accepted').length;
      say(`  ${accepted} of ${cases.length} accepted: ${flagsOf(set)}`);
    }
  }
  for (const set of sets) if (set.passedOver) warn(headingOf(set));
  return exitCodeOf(all);
}

function showPairs(inputs: readonly InputFile[], { sets, strays }: Outputs): number {
  for (const set of sets) {
    say(headingOf(set));
    for (const { input, output } of set.passedOver ? [] : pairsOf(inputs, set)) {
      say('path' in output ? `pair   ${input.path}: ${output.path}` : `fail   ${input.path}: ${output.message}`);
    }
  }
  for (const { file, why } of strays) say(`stray  ${file.path}: ${file.problem ?? STRAYS[why].one}`);
  return OK;
}

function headingOf(set: OutputSet): string {
  if (set.patterns.length === 0) return 'Found no set of outputs';
  if (!set.passedOver) return `The set ${flagsOf(set)}`;
  return `Passed over a set of ${plural(set.outputs.size, 'file')}, as ${set.passedOver}. To judge it, add ${flagsOf(set)}`;
}

function flagsOf({ patterns }: OutputSet): string {
  return patterns.map((text) => `--pair ${quoteForShell(text)}`).join(' ');
}

function somePaths(files: readonly InputFile[]): string {
  const listed = files.slice(0, LISTED).map(({ path }) => path);
  return `${listed.join(', ')}${files.length > LISTED ? ` and ${files.length - LISTED} more` : ''}`;
}
