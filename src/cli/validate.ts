import { describeError } from '../format/describe-error.ts';
import { validateBytes } from '../kit/validate.ts';
import { FAILED, OK, parse } from './command.ts';
import { listInputs } from './folders.ts';
import { readSource, say, warn } from './io.ts';

export const help = `Usage: highway2 validate FILE...

Holds each input to the statement exactly: the judge's limits, plain integers,
one space between them, and a line feed after every line. FILE may be a folder,
or - for standard input.

Exits 0 if all are valid, and 1 if not.

Examples:
  highway2 validate tests/*.in
  highway2 gen ties 30000 10 | highway2 validate -
`;

export function run(args: string[]): number {
  const { positionals } = parse(args, {}, 'FILE...', [1, Infinity]);
  let code = OK;
  for (const { path } of listInputs(positionals)) {
    try {
      validateBytes(readSource(path));
      say(`${path}: valid`);
    } catch (error) {
      warn(`${path}: ${describeError(error)}`);
      code = FAILED;
    }
  }
  return code;
}
