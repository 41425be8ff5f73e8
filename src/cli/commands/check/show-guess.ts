/** What `check` made of the files: all of it in a dry run, and otherwise only what it did not judge or may have misjudged. */
import { join } from 'node:path';
import { groupBy } from '../../../base/group-by.ts';
import { asPath, quoteForShell } from '../../../base/shell.ts';
import { plural, someOf } from '../../../base/text.ts';
import type { InputFile } from '../../../files/entry.ts';
import { joinedFoldersOf } from '../../../outputs/doubts.ts';
import type { Stray } from '../../../outputs/find-outputs.ts';
import type { Pairing } from '../../../outputs/pattern.ts';
import { type OutputSet, pairsOf } from '../../../outputs/sets.ts';
import { say, warn } from '../../io.ts';
import type { Contestant, OutputSearch } from './contestants.ts';
import { flagsOf, headingOf } from './wording.ts';

interface StrayWording {
  /** What a dry run says of one. */
  readonly one: string;
  /** The warning about all of them, if they are worth one. */
  readonly all?: (files: readonly InputFile[]) => string;
}

const STRAYS: Record<Stray['why'], StrayWording> = {
  report: { one: 'a report' },
  log: { one: 'a log' },
  'empty folder': { one: 'an empty folder' },
  contestant: {
    one: 'an archive or an empty folder, which is judged only if it is named',
    all: (files) =>
      `Did not judge ${pathsOf(files)}: an archive or an empty folder counts only if it is named. If it is a contestant's, name each contestant as a path of its own.`,
  },
  'not stated': { one: '--pair leaves it out', all: (files) => `--pair leaves out ${countOf(files)}` },
  // These get a warning for each pattern.
  'no output': { one: 'nothing like an output' },
  'no input': { one: 'pairs with no input', all: (files) => `Found no input for ${countOf(files)}` },
};

export function showPairs(
  inputs: readonly InputFile[],
  contestants: readonly Contestant[],
  search: OutputSearch,
): void {
  const isClass = contestants.length > 1;
  for (const contestant of contestants) {
    const { path, problem, sets, strays } = contestant;
    if (isClass) say(`In ${path}:`);
    if (problem) say(`fail   ${path}: ${problem}`);
    for (const set of problem && isClass ? [] : sets) {
      say(set.passedOver ? passedOverLine(set, isClass ? path : undefined) : headingOf(set));
      for (const { input, output } of set.passedOver ? [] : pairsOf(inputs, set)) {
        say('path' in output ? `pair   ${input.path}: ${output.path}` : `fail   ${input.path}: ${output.message}`);
      }
    }
    for (const { file, why } of strays) say(`stray  ${file.path}: ${file.problem ?? STRAYS[why].one}`);
  }
  warnOfJury(contestants, search);
  for (const contestant of contestants) warnOfJoins(contestant, search);
}

/** The closing lines. Strays of one kind share a line, whichever path they lie in. */
export function warnOfUnjudged(contestants: readonly Contestant[], search: OutputSearch): void {
  warnOfJury(contestants, search);
  const strays = contestants.flatMap((contestant) => contestant.strays);
  // These may hide outputs, so a count is not enough.
  for (const { file } of strays) if (file.problem) warn(`Left out ${file.path}: ${file.problem}`);
  const readable = strays.filter(({ file }) => !file.problem);
  for (const [why, alike] of groupBy(readable, (stray) => stray.why)) {
    const line = STRAYS[why].all?.(alike.map(({ file }) => file));
    if (line) warn(line);
  }
  const unmatched = contestants.filter(({ sets, strays }) => sets[0].patterns.length === 0 && strays.length > 0);
  if (unmatched.length > 0) {
    warn(`If there are outputs in ${pathsOf(unmatched)}, name them with --pair; --dry-run lists the files.`);
  }
  for (const contestant of contestants) {
    const alone = contestants.length > 1 ? contestant.path : undefined;
    for (const text of contestant.otherText) {
      const files = pathsOf([...text.outputs.values()]);
      warn(`Did not judge ${files}, as the text is nothing like an output. ${advice(text, alone)}`);
    }
    warnOfJoins(contestant, search);
    for (const set of contestant.sets) if (set.passedOver) warn(passedOverLine(set, alone));
  }
}

function warnOfJury(contestants: readonly Contestant[], { tests }: OutputSearch): void {
  const jury = contestants.flatMap((contestant) => contestant.jury);
  if (jury.length > 0) warn(`Took no output from ${tests}, as its files are the jury's: ${pathsOf(jury)}`);
}

function warnOfJoins({ path, sets }: Contestant, { stated }: OutputSearch): void {
  if (stated.length > 0) return;
  for (const set of sets) {
    const folders = set.passedOver ? [] : joinedFoldersOf(set).map((folder) => join(path, folder));
    if (folders.length === 0) continue;
    warn(`Took ${someOf(folders)} as one contestant. If they are several, name each as a path of its own.`);
  }
}

function passedOverLine(set: OutputSet, alone?: string): string {
  return `Passed over a set of ${plural(set.outputs.size, 'file')}, as ${set.passedOver}. ${advice(set, alone)}`;
}

/** A `--pair` applies below every path, so one that is meant for one of several needs that path `alone`. */
function advice(set: Pairing, alone?: string): string {
  return `To judge it, ${alone === undefined ? '' : `name only ${quoteForShell(asPath(alone))} and `}add ${flagsOf(set)}`;
}

function countOf(files: readonly InputFile[]): string {
  return `${plural(files.length, 'file')}: ${pathsOf(files)}`;
}

function pathsOf(files: readonly Pick<InputFile, 'path'>[]): string {
  return someOf(files.map(({ path }) => path));
}
