/** From an input and a program to a verdict. */
import type { InputFile } from '../files/entry.ts';
import type { Input } from '../format/input/input.ts';
import { readInput } from '../format/input/read-input.ts';
import { unpack } from '../format/input/unpack.ts';
import { writeInput } from '../format/input/write-input.ts';
import { type Program, type Run, runProgram } from './run-program.ts';
import { badInput, judgeFor, type Verdict } from './verdict.ts';

/** One judged run, with all that is needed to show it. */
export interface Attempt extends Verdict, Omit<Run, 'failure'> {
  readonly input: Input;
}

/** The program gets the input in the statement's exact layout, whatever form it was stored in. */
export async function judgeProgram(program: Program, input: Input): Promise<Attempt> {
  const bytes = writeInput(input);
  const { failure, ...run } = await runProgram(program, bytes);
  return { ...judgeFor(bytes)(failure ?? run.output), ...run, input };
}

/** A bad input gets a bare verdict, and the program is not run. */
export async function judgeOnFile(program: Program, { path, read }: InputFile): Promise<Attempt | Verdict> {
  const input = await read()
    .then((stored) => readInput(unpack(stored)))
    .catch((error: unknown) => badInput(error, path));
  return 'grid' in input ? judgeProgram(program, input) : input;
}
