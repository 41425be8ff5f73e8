import { type Limits, prepareProgram } from '../../../trial/run-program.ts';
import { OK, parse, UsageError, wholeNumber } from '../../command.ts';
import { FIND_HELP, FIND_OPTIONS, refuseUrl, SAVE_HELP, SAVE_OPTIONS } from '../../folder-options.ts';
import { warn } from '../../io.ts';
import { exitCodeAfter } from '../../left-out.ts';
import { fileCases, suiteCases } from './select-cases.ts';
import { testStress } from './stress.ts';
import { testSet } from './test-set.ts';

export const help = `Usage: highway2 test [PATH...] [OPTIONS] -- COMMAND [ARGS]
       highway2 test --stress SECONDS [OPTIONS] -- COMMAND [ARGS]

Runs a program on each input, and judges it: accepted, wrong, malformed, time
limit, memory limit or crashed. No shell parses COMMAND, and it is not sandboxed.

The first failure is shown in full, with the program's standard error and the
command that runs that case alone. For an accepted case, standard error is shown
only if it holds a sanitizer's report, as from "g++ -g -fsanitize=undefined".

With no PATH, the inputs are the built-in suite, whose full-size cases find
overflow and slowness. The names of its cases, and of the grids of --stress, end
in -q0 or -q1. The options --include and --exclude match those names.

  --time-limit SECONDS  on the clock, less waits for a core; 4 unless given
  --memory-limit MB     memory in use, and the stack's size; 1024 unless given
  --fail-fast           stop at the first failure
  --save FILE           keep the input of the first failure
  --stress SECONDS      try small grids until one fails, shrink it and show it
  --json                print the result as one JSON object

${FIND_HELP}

${SAVE_HELP}

Exits 0 if every case is accepted, 1 if not, and 2 on a usage error.

Examples:
  highway2 test --fail-fast --save failed.in -- ./a.out
  highway2 test --include "*-q1" -- java Main
  highway2 test package.zip --time-limit 10 -- python3 solution.py
  highway2 test --stress 30 --include "*-q0" --save small.in -- ./a.out
`;

const OPTIONS = {
  'time-limit': { type: 'string' },
  'memory-limit': { type: 'string' },
  'fail-fast': { type: 'boolean' },
  json: { type: 'boolean' },
  stress: { type: 'string' },
  save: { type: 'string' },
  ...FIND_OPTIONS,
  ...SAVE_OPTIONS,
} as const;

/** Well within what a timer can count. */
const MAX_SECONDS = 1_000_000;

export async function run(args: string[]): Promise<number> {
  const dashes = args.includes('--') ? args.indexOf('--') : args.length;
  const command = args.slice(dashes + 1);
  if (!command[0] && !args.includes('--dry-run')) throw new UsageError('expected "--" and then the command to run');
  const { values, positionals: paths } = parse(args.slice(0, dashes), OPTIONS, 'PATH...', [0, Infinity]);
  const limits: Limits = {
    seconds: parseSeconds('--time-limit', values['time-limit'] ?? '4'),
    megabytes: wholeNumber('--memory-limit', values['memory-limit'] ?? '1024', 1),
  };
  if (values.save !== undefined) refuseUrl('--save', values.save);
  else if (values.overwrite) throw new UsageError('--overwrite needs --save');

  const limitFlags = (['time-limit', 'memory-limit'] as const).flatMap((flag) => {
    const value = values[flag];
    return value === undefined ? [] : [`--${flag}`, value];
  });
  const options = { ...values, rerunWith: [...limitFlags, '--', ...command] };

  if (values.stress !== undefined) {
    if (values['dry-run'] || paths.length > 0) {
      throw new UsageError(`--stress makes its own grids, and takes no ${values['dry-run'] ? '--dry-run' : 'PATH'}`);
    }
    const seconds = parseSeconds('--stress', values.stress);
    return testStress(await prepareProgram(command, limits, warn), seconds, options);
  }
  const selection = paths.length > 0 ? await fileCases(paths, values) : suiteCases(values);
  if (values['dry-run']) return exitCodeAfter(selection, OK);
  const program = await prepareProgram(command, limits, warn);
  return exitCodeAfter(selection, await testSet(program, selection.tests, options));
}

function parseSeconds(flag: string, text: string): number {
  const value = /^\d*\.?\d+$/.test(text) ? Number(text) : 0;
  if (value > 0 && value <= MAX_SECONDS) return value;
  throw new UsageError(`${flag} must be a number of seconds above 0 and up to ${MAX_SECONDS}, not "${text}"`);
}
