import { rethrowIfMachineError } from '../../../base/blame.ts';
import { describeError } from '../../../base/describe-error.ts';
import type { InputFile } from '../../../files/entry.ts';
import { kindOf } from '../../../files/kind.ts';
import { unpack } from '../../../format/input/unpack.ts';
import { InputError } from '../../../format/input-error.ts';
import { validateTest } from '../../../kit/validate.ts';
import { FAILED, OK, parse, UsageError } from '../../command.ts';
import { FIND_HELP, FIND_OPTIONS } from '../../folder-options.ts';
import { readStored, say, warn } from '../../io.ts';
import {
  findProtocol,
  JUDGE_OPTIONS,
  KATTIS_ACCEPTED,
  KATTIS_REFUSED,
  NO_VERDICT,
  parseLoosely,
} from '../../protocol.ts';

export const help = `Usage: highway2 validate [--q 0|1] [PATH...]
       highway2 validate [--q 0|1] --protocol testlib|kattis|sinol < INPUT

Checks that each input follows the statement exactly: the judge's limits, plain
integers, one space between them, and a line feed after every line. With --q, it
must have that q too. With no PATH, or the PATH -, reads standard input.

${FIND_HELP}

Exits 0 if all are valid, and 1 if not. Under a protocol, the input is always
standard input, and the judge's other arguments are ignored:

  testlib  exit 0 if valid, and 3 if not
  kattis   exit 42 if valid, and 43 if not
  sinol    prints OK and exits 0 if valid, and exits 1 if not

Under a protocol, a machine error such as a lack of memory exits 3. For testlib,
where 3 means an invalid input, it exits 1.

Examples:
  highway2 validate tests/*.in
  highway2 gen ties 30000 10 | highway2 validate
`;

export const OPTIONS = { q: { type: 'string', short: 'q' }, ...FIND_OPTIONS, ...JUDGE_OPTIONS } as const;

/** The q that every input must have, if one is asked for. */
type Half = 0 | 1 | undefined;

/** The exit codes that a judge expects, and the line to print for a valid input, if it wants one. */
interface Protocol {
  readonly valid: number;
  readonly invalid: number;
  /** It says nothing about the input. */
  readonly machineError: number;
  readonly validLine?: string;
}

const TESTLIB_INVALID = 3;

const PROTOCOLS = new Map<string, Protocol>([
  ['testlib', { valid: OK, invalid: TESTLIB_INVALID, machineError: FAILED }],
  ['kattis', { valid: KATTIS_ACCEPTED, invalid: KATTIS_REFUSED, machineError: NO_VERDICT }],
  ['sinol', { valid: OK, invalid: FAILED, machineError: NO_VERDICT, validLine: 'OK' }],
]);

export function isOnTestSets(args: string[]): boolean {
  const { values, positionals } = parseLoosely(args, OPTIONS);
  const searches = 'dry-run' in values || 'include' in values;
  return values.protocol === undefined && (searches || positionals.some((path) => kindOf(path) !== 'file'));
}

export async function run(args: string[]): Promise<number> {
  const protocol = findProtocol(args, PROTOCOLS);
  if (protocol) return validateForJudge(protocol, halfOf(parseLoosely(args, OPTIONS).values.q));

  const { values, positionals } = parse(args, OPTIONS, '[PATH...]', [0, Infinity]);
  const paths = new Set(positionals.length > 0 ? positionals : ['-']);
  const files = [...paths].map((path) => ({ path, read: async () => readStored(path) }));
  return validateAll(halfOf(values.q), files);
}

/** Prints a line for each file, and returns the exit code. */
export async function validateAll(q: Half, files: readonly Omit<InputFile, 'name'>[]): Promise<number> {
  let code = OK;
  for (const { path, read } of files) {
    try {
      validateTest(unpack(await read()), q);
    } catch (error) {
      rethrowIfMachineError(error, path);
      warn(`${path}: ${describeError(error)}`);
      code = FAILED;
      continue;
    }
    say(`${path}: valid`);
  }
  return code;
}

/** A judge hands these very bytes to the contestant, so they are not unpacked. */
function validateForJudge({ valid, invalid, machineError, validLine }: Protocol, q: Half): number {
  try {
    validateTest(readStored('-'), q);
    if (validLine) say(validLine);
    return valid;
  } catch (error) {
    const isVerdict = error instanceof InputError;
    warn(`${isVerdict ? 'standard input' : 'highway2'}: ${describeError(error)}`);
    return isVerdict ? invalid : machineError;
  }
}

export function halfOf(q: unknown): Half {
  if (q === undefined) return undefined;
  if (q !== '0' && q !== '1') throw new UsageError('--q must be 0 or 1');
  return q === '0' ? 0 : 1;
}
