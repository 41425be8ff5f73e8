import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, describeError } from '../../../base/describe-error.ts';
import { kindOf } from '../../../files/kind.ts';
import { statOf } from '../../../files/paths.ts';
import { InputError } from '../../../format/input-error.ts';
import { type CheckResult, checkBytes } from '../../../kit/check.ts';
import { OK, parse, UsageError } from '../../command.ts';
import { FIND_HELP, FIND_OPTIONS } from '../../folder-options.ts';
import { readStored, readUnpacked, say, warn, withFileName } from '../../io.ts';
import {
  findProtocol,
  JUDGE_OPTIONS,
  KATTIS_ACCEPTED,
  KATTIS_REFUSED,
  NO_VERDICT,
  parseLoosely,
} from '../../protocol.ts';
import { resultLine, TESTLIB, writeResultFile } from './testlib-result.ts';

export const help = `Usage: highway2 check INPUT OUTPUT [ANSWER [RESULT_FILE [-appes]]]
       highway2 check --protocol sinol INPUT OUTPUT [ANSWER]
       highway2 check --protocol kattis INPUT ANSWER FEEDBACK_DIR < OUTPUT
       highway2 check --protocol cms INPUT ANSWER OUTPUT
       highway2 check TESTS OUTPUTS... [OPTIONS]

With one INPUT, it judges OUTPUT exactly, on every trip. Any right table is
accepted, with any blanks between its numbers. The jury's ANSWER is not needed,
and may be empty. If there is one, it is judged first. The protocols:

  testlib  The default. Exits 0 for accepted, 1 for wrong and 2 for malformed.
           The reason goes to standard error and to RESULT_FILE, which -appes
           writes as XML.
  sinol    Prints OK or WRONG, a message, and 100 or 0. Exits 0.
  kattis   Exits 42 for accepted, and 43 otherwise. The reason goes to
           FEEDBACK_DIR/judgemessage.txt.
  cms      Prints 1.0 or 0.0, and a message on standard error. Exits 0.

Contestants read the message of sinol and cms, so it says only whether the
output is right, wrong or malformed.

The options --testset T and --group G are ignored, as is whatever Kattis or CMS
adds after its three arguments.

With TESTS, it judges a folder or an archive of outputs for each contestant, and
pairs them with the inputs by their names. A contestant whose outputs are in
doubt gets no mark. Files in TESTS count as outputs only if OUTPUTS is TESTS or
lies inside it. It exits 0 if everyone has full marks, and 1 if not.
  --open-archives    read each zip or tar in a contestant's folder as a folder
  --pair PATTERN     state the outputs, by a pattern such as "in/*.in=my/*.out".
                     The left side is below TESTS, the right is below each of
                     OUTPUTS, and * is the same text in both. May be repeated.
  --json             print every case, and the totals and notes of each row

${FIND_HELP}

Exit 3 means that there is no verdict. The cause is a bad INPUT or ANSWER, a
mistyped command, or a machine error.

Examples:
  highway2 check a.in contestant.out
  highway2 solve a.in | highway2 check a.in -
  highway2 check package.zip outputs
  highway2 check tests class/* --open-archives
  highway2 check tests tests --pair "*.in=mine/*.out"
`;

export const errorCode = NO_VERDICT;

/** The options of `check TESTS OUTPUTS...`. */
export const SET_OPTIONS = {
  ...FIND_OPTIONS,
  pair: { type: 'string', multiple: true },
  'open-archives': { type: 'boolean' },
  json: { type: 'boolean' },
} as const;

const MOST_TESTLIB_PATHS = 4;

/** A reason may hold k or a cost, and even a quote from the output may hold the input, which a program can echo. */
const FOR_CONTESTANTS = {
  accepted: 'the output is right',
  wrong: 'the output is wrong',
  malformed: "the output is not in the statement's format",
  fault: 'bad input or jury answer; run "check INPUT ANSWER" with no --protocol to see why',
} as const;

const PROTOCOLS = new Map([
  ['testlib', testlib],
  ['sinol', sinol],
  ['kattis', kattis],
  ['cms', cms],
]);

/** The first argument decides, so an output that happens to be an archive is still judged as an output. */
export function isOnTestSets(args: string[]): boolean {
  const { values, positionals } = parseLoosely(args, { ...JUDGE_OPTIONS, ...SET_OPTIONS });
  const [first = '-'] = positionals;
  if (values.protocol !== undefined || first === '-') return false;
  if (statOf(first)) return kindOf(first) !== 'file';
  // A mistyped path tells nothing, but the rest may be what no judge passes.
  return positionals.length > MOST_TESTLIB_PATHS || Object.keys(values).some((name) => name in SET_OPTIONS);
}

export function run(args: string[]): number {
  return (findProtocol(args, PROTOCOLS) ?? testlib)(args);
}

function testlib(args: string[]): number {
  const rest = args.filter((arg) => arg !== '-appes' && arg !== '-APPES');
  const xml = rest.length < args.length;
  const names = 'INPUT OUTPUT [ANSWER [RESULT_FILE [-appes]]]';
  const count = [xml ? MOST_TESTLIB_PATHS : 2, MOST_TESTLIB_PATHS] as const;
  const [input, output, answer, resultFile] = parse(rest, JUDGE_OPTIONS, names, count).positionals;
  const result = judgeForJury(input, output, answer);
  if (resultFile !== undefined) withFileName(resultFile, () => writeResultFile(resultFile, result, xml));
  warn(resultLine(result));
  return TESTLIB[result.verdict].code;
}

function sinol(args: string[]): number {
  const [input, output, answer] = parse(args, JUDGE_OPTIONS, 'INPUT OUTPUT [ANSWER]', [2, 3]).positionals;
  const result = judgeForContestant(input, output, answer);
  for (const line of isAccepted(result) ? ['OK', result.message, '100'] : ['WRONG', result.message, '0']) say(line);
  return OK;
}

function kattis(args: string[]): number {
  const [input, answer, feedbackFolder] = parseLoosely(args).positionals;
  if (feedbackFolder === undefined) throw new UsageError('expected INPUT ANSWER FEEDBACK_DIR');
  const result = judgeForJury(input, '-', answer);
  withFileName(feedbackFolder, () => writeFileSync(join(feedbackFolder, 'judgemessage.txt'), `${result.message}\n`));
  return isAccepted(result) ? KATTIS_ACCEPTED : KATTIS_REFUSED;
}

function cms(args: string[]): number {
  const [input, answer, output] = parseLoosely(args).positionals;
  if (output === undefined) throw new UsageError('expected INPUT ANSWER OUTPUT');
  const result = judgeForContestant(input, output, answer);
  say(isAccepted(result) ? '1.0' : '0.0');
  warn(result.message);
  return OK;
}

/** For the judges that know only yes and no, and take any other ending for an error of ours. */
function isAccepted({ verdict, message }: CheckResult): boolean {
  if (verdict === 'fault') throw new Error(message);
  return verdict === 'accepted';
}

function judgeForContestant(input: string, output: string, answer: string | undefined): CheckResult {
  const { verdict } = judge(input, output, answer);
  return { verdict, message: FOR_CONTESTANTS[verdict] };
}

function judgeForJury(input: string, output: string, answer: string | undefined): CheckResult {
  try {
    return judge(input, output, answer);
  } catch (error) {
    // Whether the jury's files or the machine failed, this is no verdict, and it names the cause.
    return { verdict: 'fault', message: describeError(error) };
  }
}

/** @throws Error if a file cannot be read. It quotes nothing of the file. */
function judge(inputPath: string, outputPath: string, answerPath: string | undefined): CheckResult {
  const input = withFileName(inputPath, () => readUnpacked(inputPath));
  const answer = answerPath === undefined ? undefined : withFileName(answerPath, () => readUnpacked(answerPath));
  try {
    // An output is never unpacked.
    const output = withFileName(outputPath, () => readStored(outputPath));
    return checkBytes(input, output, answer);
  } catch (error) {
    // One that is missing or too large is the contestant's doing, so it gets a verdict.
    const { cause } = error as Error;
    if (!(cause instanceof InputError) && codeOf(cause) !== 'ENOENT') throw error;
    // A bad input or a bad answer of the jury's still comes first.
    const jury = checkBytes(input, new Uint8Array(), answer);
    return jury.verdict === 'fault' ? jury : { verdict: 'malformed', message: describeError(error) };
  }
}
