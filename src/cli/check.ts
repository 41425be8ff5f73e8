import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeError } from '../format/describe-error.ts';
import { InputError } from '../format/input-error.ts';
import { type CheckResult, checkBytes } from '../kit/check.ts';
import { OK, parse, UsageError } from './command.ts';
import { about, readSource, say, warn } from './io.ts';

export const help = `Usage: highway2 check [--protocol testlib|sinol] INPUT OUTPUT [ANSWER]
       highway2 check --protocol kattis INPUT ANSWER FEEDBACK_DIR < OUTPUT

Judges OUTPUT exactly, on every trip. Any right table is accepted. The jury's
ANSWER is not needed; if given, it is judged first.

  testlib  exit 0 accepted, 1 wrong, 2 malformed; the reason on standard error
  sinol    prints OK or WRONG, a comment, and 100 or 0; exit 0
  kattis   exit 42 accepted, 43 not; the reason in FEEDBACK_DIR/judgemessage.txt

Exit 3 is no verdict: the input, the jury's answer or the call is at fault.

Examples:
  highway2 check a.in contestant.out
  highway2 solve a.in | highway2 check a.in -
`;

/** testlib's "fail". SIO2 and Kattis also take it for a fault of the checker, and not for a verdict. */
export const errorCode = 3;

const TESTLIB = {
  accepted: [0, 'ok'],
  wrong: [1, 'wrong answer'],
  malformed: [2, 'wrong output format'],
  fault: [errorCode, 'FAIL'],
} as const;
const KATTIS_ACCEPTED = 42;
const KATTIS_REFUSED = 43;

const PROTOCOLS = new Map([
  ['testlib', testlib],
  ['sinol', sinol],
  ['kattis', kattis],
]);

export function run(args: string[]): number {
  const options = { protocol: { type: 'string', default: 'testlib' } } as const;
  const { values, positionals } = parse(args, options, 'INPUT OUTPUT [ANSWER]', [2, Infinity]);
  const protocol = PROTOCOLS.get(values.protocol);
  if (!protocol) throw new UsageError(`no protocol "${values.protocol}"; use ${[...PROTOCOLS.keys()].join(', ')}`);
  if (protocol !== kattis && positionals.length > 3) throw new UsageError('expected INPUT OUTPUT [ANSWER]');
  return protocol(positionals);
}

function testlib([input, output, answer]: string[]): number {
  const { verdict, message } = judge(input, output, answer);
  const [code, label] = TESTLIB[verdict];
  warn(`${label} ${message}`);
  return code;
}

function sinol([input, output, answer]: string[]): number {
  const { verdict, message } = judge(input, output, answer);
  if (verdict === 'fault') throw new Error(message);
  for (const line of verdict === 'accepted' ? ['OK', message, '100'] : ['WRONG', message, '0']) say(line);
  return OK;
}

/** Kattis may add the problem's validator flags after these three. */
function kattis([input, answer, feedbackFolder]: string[]): number {
  if (feedbackFolder === undefined) throw new UsageError('expected INPUT ANSWER FEEDBACK_DIR');
  const { verdict, message } = judge(input, '-', answer);
  about(feedbackFolder, () => writeFileSync(join(feedbackFolder, 'judgemessage.txt'), `${message}\n`));
  if (verdict === 'fault') throw new Error(message);
  return verdict === 'accepted' ? KATTIS_ACCEPTED : KATTIS_REFUSED;
}

function judge(inputPath: string, outputPath: string, answerPath: string | undefined): CheckResult {
  const input = about(inputPath, () => readSource(inputPath));
  const answer = answerPath === undefined ? undefined : about(answerPath, () => readSource(answerPath));
  let output: Uint8Array;
  try {
    output = readSource(outputPath);
  } catch (error) {
    // A missing or endless output is the contestant's doing, but a fault of the jury's still comes first.
    if (!(error instanceof InputError) && (error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    const jury = checkBytes(input, new Uint8Array(), answer);
    return jury.verdict === 'fault' ? jury : { verdict: 'malformed', message: `the output: ${describeError(error)}` };
  }
  return checkBytes(input, output, answer);
}
