/** A failed run in full: what went in, what came out, and why that fails. Or what a sanitizer saw in a right one. */
import { saveFile } from '../../../files/out-folder.ts';
import { writeInput } from '../../../format/input/write-input.ts';
import type { Attempt } from '../../../trial/judge-program.ts';
import { say, warn, withFileName } from '../../io.ts';

/** Room for any small grid, and any right answer to it. */
const WHOLE_BYTES = 4096;
const WHOLE_LINES = 40;
/** Of a longer text, only a corner is shown. */
const CORNER_LINES = 5;
const CORNER_COLUMNS = 76;
const STDERR_LINES = 100;
const FIRST_LINE_LENGTH = 400;

export interface ReportOptions {
  readonly json?: boolean;
  readonly save?: string;
  readonly overwrite?: boolean;
  /** The arguments that any rerun keeps: the limits that were given, `--` and the command. */
  readonly rerunWith: readonly string[];
}

export function showFailure(failure: Attempt): void {
  showStart(`The input, of ${sizeOf(failure)}`, writeInput(failure.input));
  showStart("The program's output", failure.output);
  const lines = linesOf(failure.stderr);
  const title = lines.length > STDERR_LINES ? 'The end of its standard error:' : 'Its standard error:';
  const end = lines.slice(-STDERR_LINES);
  const report = reportMissingFrom(end.join('\n'), failure);
  if (report) showFromReportOn(report);
  if (lines.length > 0) showLines(title, end);
  say(`${failure.verdict}: ${failure.message}`);
}

export function showSanitizerReport({ input, sanitizerReport = '' }: Attempt): void {
  showStart('The input', writeInput(input));
  showFromReportOn(sanitizerReport);
}

function showFromReportOn(report: string): void {
  showLines("Its standard error, from the sanitizer's report on:", linesOf(report).slice(0, STDERR_LINES));
}

/** The end of a failed run's standard error, after a sanitizer's report if debug output has pushed that out of it. */
export function stderrOf(failure: Attempt): string {
  const report = reportMissingFrom(failure.stderr, failure);
  return report ? `${report}\n${failure.stderr}` : failure.stderr;
}

function reportMissingFrom(text: string, { sanitizerReport }: Attempt): string | undefined {
  return sanitizerReport && !text.includes(firstLineOf(sanitizerReport)) ? sanitizerReport : undefined;
}

export function firstLineOf(text: string): string {
  return linesOf(text)[0].slice(0, FIRST_LINE_LENGTH);
}

export function saveInput({ input }: Attempt, { save, overwrite }: ReportOptions): void {
  if (save === undefined) return;
  withFileName(save, () => saveFile(save, writeInput(input), { overwrite, tell: warn }));
  warn(`Saved the input as ${save}`);
}

export function sizeOf({ input: { grid } }: Attempt): string {
  return `${grid.hours} hours and ${grid.gates} gates`;
}

export function startOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.subarray(0, WHOLE_BYTES)).toString();
}

function showStart(title: string, bytes: Uint8Array): void {
  const lines = linesOf(startOf(bytes));
  if (bytes.length === 0) showLines(`${title} is empty.`, []);
  else if (bytes.length <= WHOLE_BYTES && lines.length <= WHOLE_LINES) showLines(`${title}:`, lines);
  else {
    const clip = (line: string): string =>
      line.length > CORNER_COLUMNS ? `${line.slice(0, CORNER_COLUMNS)}...` : line;
    showLines(`${title}, the start of ${bytes.length} bytes:`, lines.slice(0, CORNER_LINES).map(clip));
  }
}

function showLines(title: string, lines: readonly string[]): void {
  for (const line of [title, ...lines, '']) say(line.replaceAll('\t', '    '));
}

function linesOf(text: string): string[] {
  return text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r?\n/);
}
