/** The lines, totals and JSON that `test` and `check` on folders share. */
import { plural } from '../base/text.ts';
import { type Case, totalsOf } from '../trial/verdict.ts';
import { FAILED, OK } from './command.ts';
import { say } from './io.ts';

/** Only the fields of the JSON, in its order. */
export function caseOf({ name, outputFile, q, verdict, seconds, megabytes, message, stderr }: Case): Case {
  return { name, outputFile, q, verdict, seconds, megabytes, message, stderr };
}

export function showCase({ name, outputFile, verdict, seconds, megabytes, message }: Case): void {
  const memory = (megabytes === undefined ? '' : `${megabytes} MB`).padStart(8);
  const columns =
    seconds === undefined ? verdict.padEnd(10) : `${verdict.padEnd(12)}${seconds.toFixed(2).padStart(6)} s${memory}`;
  say(`${columns}  ${name}${outputFile ? ` (${outputFile})` : ''}: ${message}`);
}

export function showTotals(cases: readonly Case[]): void {
  for (const total of totalsOf(cases)) say(`q = ${total.q}: ${total.accepted} of ${total.cases} accepted`);
  const faults = cases.filter(({ verdict }) => verdict === 'fault').length;
  if (faults > 0) say(`${plural(faults, 'case')} could not be judged, which says nothing about the program`);
}

export function exitCodeOf(cases: readonly Case[]): number {
  return cases.every(({ verdict }) => verdict === 'accepted') ? OK : FAILED;
}
