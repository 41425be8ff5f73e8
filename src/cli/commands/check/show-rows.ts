/** The verdicts of `check` on folders: as lines, as a table, or as JSON. */
import { plural, printable, someOf } from '../../../base/text.ts';
import type { OutputSet } from '../../../outputs/sets.ts';
import { type Case, isBadInput, totalsOf } from '../../../trial/verdict.ts';
import { caseOf, printCases, showCase, showTotals } from '../../cases.ts';
import { say } from '../../io.ts';
import type { Contestant } from './contestants.ts';
import { flagsOf, headingOf } from './wording.ts';

const GAP = '    ';

/** A set that is judged, with a case for each input. */
export interface Row {
  readonly contestant: Contestant;
  readonly set: OutputSet;
  readonly cases: Case[];
}

/** For one path. The heading and the cases of its first set are on the screen already. */
export function showSets(rows: readonly Row[]): void {
  showTotals(rows[0].cases);
  for (const { set, cases } of rows.slice(1)) {
    say(headingOf(set));
    for (const judged of cases) showCase(judged);
    showTotals(cases);
  }
  if (rows.length === 1) return;
  say(`Judged ${rows.length} sets; give the --pair of one to judge it alone:`);
  showTable(rows);
}

/** For several paths: only what failed, and then the table. */
export function showClass(rows: readonly Row[]): void {
  // A bad input is the same fault in every row.
  const badInputs = rows[0].cases.filter(isBadInput);
  for (const judged of badInputs) showCase(judged);
  for (const row of rows) showFailures(row);
  if (badInputs.length > 0)
    say(`${plural(badInputs.length, 'input')} could not be judged, and no row counts a bad input`);
  if (rows.some(({ cases }) => cases.some(({ verdict }) => verdict !== 'accepted'))) say('');
  showTable(rows);
}

function showFailures(row: Row): void {
  const missing: string[] = [];
  for (const judged of row.cases) {
    if (judged.verdict === 'missing') missing.push(judged.name);
    else if (judged.verdict !== 'accepted' && !isBadInput(judged)) showCase(judged);
  }
  const { path, problem } = row.contestant;
  if (!problem && missing.length === 0) return;
  const name = `${path} ${rivalFlagsOf(row)}`.trimEnd();
  showCase({ verdict: 'missing', name, message: problem ?? `no output for ${someOf(missing)}` });
}

function showTable(rows: readonly Row[]): void {
  const lines = [['outputs', 'q = 0', 'q = 1', '']];
  for (const row of rows) {
    const counts = totalsOf(row.cases).map(
      ({ accepted, cases }) => `${`${accepted}`.padStart(`${cases}`.length)} of ${cases}`,
    );
    lines.push([printable(row.contestant.path), ...counts, rivalFlagsOf(row)]);
  }
  const widths = [0, 1, 2].map((column) => lines.reduce((most, cells) => Math.max(most, cells[column].length), 0));
  for (const cells of lines) {
    const padded = cells.map((cell, column) => cell.padEnd(widths.at(column) ?? 0));
    say(padded.join(GAP).trimEnd());
  }
}

/** What tells a row from the others of its path, if there are any. */
function rivalFlagsOf({ contestant, set }: Row): string {
  return contestant.sets.some((other) => other !== set && !other.passedOver) ? flagsOf(set) : '';
}

export function printRows(contestants: readonly Contestant[], rows: readonly Row[]): void {
  const casesOf = new Map(rows.map(({ set, cases }) => [set, cases]));
  const sets = contestants.flatMap(({ path, sets }) =>
    sets.map((set) => {
      const cases = casesOf.get(set);
      const { patterns, passedOver } = set;
      return { outputs: path, patterns, judged: !!cases, reason: passedOver, totals: cases && totalsOf(cases) };
    }),
  );
  const all = rows.flatMap(({ contestant, cases }) =>
    cases.map((each) => ({ ...caseOf(each), outputs: contestant.path })),
  );
  printCases(all, { sets });
}
