/** The verdicts of `check` on folders: as lines, as a table, or as JSON. */
import { asPath, quoteForShell } from '../../../base/shell.ts';
import { plural, printable, someOf } from '../../../base/text.ts';
import { kindOf } from '../../../files/kind.ts';
import { flagsOf, nameOf, type OutputSet } from '../../../outputs/pattern.ts';
import { type Case, isBadInput, totalsOf } from '../../../trial/verdict.ts';
import { caseOf, showCase, showTotals } from '../../cases.ts';
import { printJson, say } from '../../io.ts';
import type { Row } from './mark.ts';

const GAP = '    ';
export const NO_OUTPUT = 'no output is named like it';

export function headingOf(set: OutputSet | undefined): string {
  return set ? `The set ${flagsOf(set) || nameOf(set)}` : 'Found no set of outputs; --dry-run says what each file is';
}

/** For one path. The heading and the cases of its first set are on the screen already. */
export function showSets({ contestant, cases, noMark }: Row): void {
  const { path, sets } = contestant;
  if (sets.length > 0 || !noMark) showTotals(cases[0]);
  for (let at = 1; at < sets.length; at++) {
    say(headingOf(sets[at]));
    for (const judged of cases[at]) showCase(judged);
    showTotals(cases[at]);
  }
  if (noMark) say(`No mark: ${noMark}`);
  const areInFolders = sets.every(({ outputs }) => [...outputs.values()][0].name.includes('/'));
  if (noMark && areInFolders && kindOf(path) === 'folder') {
    say(`If ${path} holds several contestants, name each as a path of its own: ${quoteForShell(asPath(path))}/*`);
  }
}

/** For several paths: only what cost a point, and then the table. */
export function showClass(rows: readonly Row[]): void {
  // A bad input is the same in every row.
  const badInputs = rows[0].cases[0].filter(isBadInput);
  for (const judged of badInputs) showCase(judged);
  const failures = rows.flatMap(failuresOf);
  for (const judged of failures) showCase(judged);
  if (badInputs.length > 0) {
    say(`${plural(badInputs.length, 'input')} could not be judged, and no row counts a bad input`);
  }
  if (badInputs.length + failures.length > 0) say('');
  showTable(rows);
}

/** One line stands for all that is missing. */
function failuresOf({ contestant, cases: [cases], noMark }: Row): Case[] {
  if (noMark) return [];
  const failures = cases.filter((each) => !['accepted', 'missing'].includes(each.verdict) && !isBadInput(each));
  const missing = cases.filter(({ verdict }) => verdict === 'missing').map(({ name }) => name);
  if (missing.length === 0) return failures;
  return [...failures, { verdict: 'missing', name: contestant.path, message: `no output for ${someOf(missing)}` }];
}

function showTable(rows: readonly Row[]): void {
  const lines = [['outputs', 'q = 0', 'q = 1', '']];
  for (const row of rows) {
    const counts = totalsOf(row.cases[0]).map(
      ({ accepted, cases }) => `${`${accepted}`.padStart(`${cases}`.length)} of ${cases}`,
    );
    lines.push([printable(row.contestant.path), ...(row.noMark ? [] : counts), notesOf(row).join()]);
  }
  // A line's last cell is its note, which widens no column.
  const columns = lines.map((cells) => cells.slice(0, -1));
  const widths = [0, 1, 2].map((at) => columns.reduce((most, cells) => Math.max(most, cells.at(at)?.length ?? 0), 0));
  for (const cells of lines) {
    const padded = cells.map((cell, column) => cell.padEnd(widths.at(column) ?? 0));
    say(padded.join(GAP).trimEnd());
  }
}

function notesOf({ contestant, noMark }: Row): string[] {
  if (noMark) return [`no mark: ${noMark}`];
  return contestant.sets.length === 0 ? ['no outputs'] : [];
}

/** Where there is no mark, no total counts anything, and the cases are those of every set. */
export function printRows(rows: readonly Row[]): void {
  const totalsAmong = (some: readonly Row[]): object[] => {
    const totals = totalsOf(some.flatMap(({ cases }) => cases[0]));
    return some.some(({ noMark }) => noMark) ? totals.map((total) => ({ ...total, accepted: null })) : totals;
  };
  const [cases, sets]: object[][] = [[], []];
  for (const row of rows) {
    const [outputs, shown] = [row.contestant.path, row.noMark ? Infinity : 1];
    for (const each of row.cases.slice(0, shown).flat()) cases.push({ ...caseOf(each), outputs });
    const patterns = row.contestant.sets.slice(0, shown).flatMap((set) => set.patterns);
    sets.push({ outputs, patterns, judged: true, totals: totalsAmong([row]), notes: notesOf(row) });
  }
  printJson({ cases, totals: totalsAmong(rows), sets });
}
