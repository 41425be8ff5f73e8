/** The special judge. */
import { type Answer, readAnswer } from '../format/answer/read-answer.ts';
import { expectBytes } from '../format/expect-bytes.ts';
import { catchInputError, InputError } from '../format/input-error.ts';
import { type SolvedInput, solveInput } from '../format/solve-bytes.ts';
import { findDifference } from '../solver/compare.ts';

export interface CheckResult {
  /** `fault` blames the input or the jury's answer, and says nothing about the output. */
  readonly verdict: 'accepted' | 'wrong' | 'malformed' | 'fault';
  /** One printable line. */
  readonly message: string;
}

type Reading = Answer | InputError;

/**
 * Judges `output` on every f(i, j), exactly, in O(n m log n). Any right table is accepted.
 *
 * The checker finds k for itself. A jury's `answer` is only held to the same standard, first, and an
 * empty one counts as none.
 */
export function checkBytes(input: Uint8Array, output: Uint8Array, answer?: Uint8Array): CheckResult {
  expectBytes('output', output);
  if (answer) expectBytes('answer', answer);
  const solved = catchInputError(() => solveInput(input));
  if (solved instanceof InputError) return { verdict: 'fault', message: `bad input: ${solved.message}` };
  return checkSolved(solved, output, answer);
}

export function checkSolved(solved: SolvedInput, output: Uint8Array, answer?: Uint8Array): CheckResult {
  const read = (bytes: Uint8Array): Reading => catchInputError(() => readAnswer(bytes, solved, solved.solution.k));

  const jury = answer && read(answer);
  if (jury && !(jury instanceof InputError && jury.code === 'empty-file')) {
    const { verdict, message } = judge(jury, solved);
    if (verdict !== 'accepted') return { verdict: 'fault', message: `bad jury answer: ${message}` };
  }
  return judge(read(output), solved);
}

function judge(answer: Reading, input: SolvedInput): CheckResult {
  const { k, arcs } = input.solution;
  if (answer instanceof InputError) {
    // As in testlib, a well-formed number beyond its bound is a wrong answer.
    return { verdict: answer.code === 'toll-out-of-range' ? 'wrong' : 'malformed', message: answer.message };
  }
  if (answer.k !== k) return { verdict: 'wrong', message: `k is ${answer.k}, but the fewest gates are ${k}` };
  if (!answer.table) return { verdict: 'accepted', message: `k = ${k}` };

  const difference = findDifference(input.grid, arcs, answer.table);
  if (!difference) return { verdict: 'accepted', message: `k = ${k}, and every trip costs the same` };
  const { i, j, expected, found } = difference;
  const trip = `the cheapest trip from the first gate in hour ${i + 1} to the last gate in hour ${j + 1}`;
  return { verdict: 'wrong', message: `${trip} costs ${expected} in the input, but ${found} in the output's table` };
}
