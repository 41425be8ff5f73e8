/** `test --stress`. */
import { plural } from '../../../base/text.ts';
import { writeInput } from '../../../format/input/write-input.ts';
import { type Attempt, judgeProgram } from '../../../trial/judge-program.ts';
import type { Program } from '../../../trial/run-program.ts';
import { smallInputs } from '../../../trial/small-inputs.ts';
import { Stress } from '../../../trial/stress.ts';
import { FAILED, OK } from '../../command.ts';
import type { FindFlags } from '../../folders.ts';
import { exitOnInterrupt } from '../../interrupt.ts';
import { printJson, say, warn } from '../../io.ts';
import { exitCodeAfter, warnOfUnmatched } from '../../left-out.ts';
import { selectFile, showRerun } from './rerun.ts';
import { nameFilter } from './select-cases.ts';
import {
  firstLineOf,
  type ReportOptions,
  saveInput,
  showFailure,
  showSanitizerReport,
  sizeOf,
  startOf,
  stderrOf,
} from './show-failure.ts';

export async function testStress(
  program: Program,
  seconds: number,
  options: ReportOptions & FindFlags,
): Promise<number> {
  const matchesNone = (glob: string): unknown => smallInputs(nameFilter({ include: [glob] })).next().done;
  const unmatched = options.include?.filter(matchesNone) ?? [];
  warnOfUnmatched(unmatched);
  const stress = new Stress((input) => judgeProgram(program, input), seconds, nameFilter(options));
  exitOnInterrupt(() => {
    warn('Interrupted.');
    report(stress, options);
  });
  const failure = await stress.search();
  const passed = stress.accepted + stress.faults;
  if (!failure && passed === 0) throw new Error('the globs leave no grid; the names are like 8-nested-3x4-q1');
  if (stress.isExhausted) warn('Stopped early, as the globs leave no more grids.');
  if (failure) {
    warn(`Grid ${passed + 1} fails, with ${sizeOf(failure)}. Shrinking it.`);
    if (!(await stress.shrink(failure))) warn('Shrinking ran out of time, so a smaller grid may fail too.');
  }
  report(stress, options);
  return exitCodeAfter({ isPartial: unmatched.length > 0 }, failure || stress.faults > 0 ? FAILED : OK);
}

function report({ accepted, reported, faults, faultReason, failure }: Stress, options: ReportOptions): void {
  const { json, save, rerunWith } = options;
  if (faults > 0) warn(`${plural(faults, 'grid')} could not be judged: ${faultReason}`);
  if (reported?.sanitizerReport) {
    warn(`A sanitizer reported on an accepted grid: ${firstLineOf(reported.sanitizerReport)}`);
    if (json) warn('Leave out --json to see the rest.');
    else showSanitizerReport(reported);
  }
  if (json) printJson({ accepted, failure: failure ? asJson(failure) : null });
  else if (failure) showFailure(failure);
  else {
    say(`Accepted on ${plural(accepted, 'small grid')}`);
    warn('Small grids show no overflow, slowness or lack of memory. The suite does: run it without --stress.');
  }
  if (!failure) return;
  saveInput(failure, options);
  if (json) return;
  if (save === undefined) warn('Add --save FILE to keep this input.');
  else showRerun(selectFile(save), rerunWith);
}

function asJson(failure: Attempt): object {
  const { q, verdict, seconds, megabytes, message, input, output } = failure;
  return {
    q,
    verdict,
    seconds,
    megabytes,
    message,
    input: startOf(writeInput(input)),
    output: startOf(output),
    stderr: stderrOf(failure),
  };
}
