import { describeError } from '../format/describe-error.ts';
import { validateBytes } from '../kit/validate.ts';
import { gunzip } from '../pipeline/gunzip.ts';
import { FAILED, OK, parse } from './command.ts';
import { FIND_HELP, FIND_OPTIONS } from './folder-options.ts';
import { listInputs } from './folders.ts';
import { say, warn } from './io.ts';

export const help = `Usage: highway2 validate PATH...

Holds each input to the statement exactly: the judge's limits, plain integers,
one space between them, and a line feed after every line. The PATH - is
standard input.

${FIND_HELP}

Exits 0 if all are valid, and 1 if not.

Examples:
  highway2 validate tests/*.in
  highway2 gen ties 30000 10 | highway2 validate -
`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, FIND_OPTIONS, 'PATH...', [1, Infinity]);
  let code = OK;
  for (const { path, read } of (await listInputs(positionals, values)) ?? []) {
    try {
      validateBytes(gunzip(await read()));
      say(`${path}: valid`);
    } catch (error) {
      warn(`${path}: ${describeError(error)}`);
      code = FAILED;
    }
  }
  return code;
}
