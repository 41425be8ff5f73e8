/** `test` on the suite, or on the user's own inputs. */
import { plural, someOf } from '../../../base/text.ts';
import type { InputFile } from '../../../files/entry.ts';
import { type Attempt, judgeOnFile } from '../../../trial/judge-program.ts';
import type { Program } from '../../../trial/run-program.ts';
import { type Case, isFailure, totalsOf } from '../../../trial/verdict.ts';
import { caseOf, exitCodeOf, showCase, showTotals } from '../../cases.ts';
import { exitOnInterrupt } from '../../interrupt.ts';
import { printJson, say, warn } from '../../io.ts';
import { showRerun } from './rerun.ts';
import {
  firstLineOf,
  type ReportOptions,
  saveInput,
  showFailure,
  showSanitizerReport,
  stderrOf,
} from './show-failure.ts';

export interface TestCase extends InputFile {
  /** The arguments that pick this case alone. Undefined for one that cannot be read again. */
  select(): string[] | undefined;
}

export interface TestSetOptions extends ReportOptions {
  readonly 'fail-fast'?: boolean;
}

interface Tried {
  readonly test: TestCase;
  readonly attempt: Attempt;
}

/** One case at a time, so that no run takes time from another. Returns the exit code. */
export async function testSet(program: Program, tests: readonly TestCase[], options: TestSetOptions): Promise<number> {
  const cases: Case[] = [];
  let first: Tried | undefined;
  let firstReported: Tried | undefined;
  exitOnInterrupt(() => {
    warn('Interrupted.');
    if (first && !options.json) showFirst(first, options);
    if (first) saveInput(first.attempt, options);
  });

  for (const test of tests) {
    const result = await judgeOnFile(program, test);
    const attempt = 'input' in result && isFailure(result) ? result : undefined;
    const reported = 'input' in result && !attempt && result.sanitizerReport ? result : undefined;
    const judged = caseOf({
      ...result,
      name: test.path,
      stderr: attempt ? stderrOf(attempt) : reported?.sanitizerReport,
    });
    cases.push(judged);
    if (!options.json) showCase(judged);
    const report = (attempt ?? reported)?.sanitizerReport;
    if (!options.json && report) say(`  ${firstLineOf(report)}`);
    first ??= attempt && { test, attempt };
    firstReported ??= reported && { test, attempt: reported };
    if (first && options['fail-fast']) break;
  }

  if (options.json) printJson({ cases, totals: totalsOf(cases) });
  else {
    if (firstReported) showReported(firstReported, tests.length === 1, options);
    if (first) showFirst(first, options);
    showTotals(cases);
    if (first) say(`Failed: ${someOf(cases.filter(isFailure).map(({ name }) => name))}`);
  }
  const notRun = tests.length - cases.length;
  if (notRun > 0) warn(`Stopped at the first failure, with ${plural(notRun, 'case')} not run`);
  if (first) saveInput(first.attempt, options);
  return exitCodeOf(cases);
}

/** A case that runs alone shows its whole report. */
function showReported({ test, attempt }: Tried, isAlone: boolean, { rerunWith }: ReportOptions): void {
  say('');
  const selection = isAlone ? undefined : test.select();
  if (!selection) {
    showSanitizerReport(attempt);
    return;
  }
  showRerun(selection, rerunWith, `A sanitizer reported on ${test.path}. To see the rest, run this case alone:`);
  say('');
}

function showFirst({ test, attempt }: Tried, { rerunWith }: ReportOptions): void {
  for (const line of ['', `The first failure is ${test.path}`, '']) say(line);
  showFailure(attempt);
  showRerun(test.select(), rerunWith);
  say('');
}
