/** Finds the sets of outputs for a test set in a folder or archive, and judges one. */
import { resolve, sep } from 'node:path';
import { describeError } from '../base/describe-error.ts';
import { printable } from '../base/text.ts';
import type { Entry, InputFile } from '../files/entry.ts';
import type { Inputs } from '../files/find-inputs.ts';
import { kindOf } from '../files/kind.ts';
import { listFiles } from '../files/list-files.ts';
import { whyIgnored } from '../files/naming.ts';
import { realPath } from '../files/paths.ts';
import { mapInPool } from '../files/pool.ts';
import { unpack } from '../format/input/unpack.ts';
import { InputError } from '../format/input-error.ts';
import { FIT, findPatterns } from './find-patterns.ts';
import type { Pattern } from './pattern.ts';
import { type OutputSet, setsOf } from './sets.ts';
import { badInput, type Case, judgeTask, type Verdict } from './verdict.ts';

/** `strays` are in no set, and `jury` are the files below OUTPUTS that are no outputs because they lie in TESTS too. */
export type Outputs = { readonly sets: OutputSet[]; readonly strays: Entry[]; readonly jury: Entry[] };

/** `inputs` is what was found in `tests`, which may be the same place as `outputs`. */
export async function findOutputs(
  inputs: Inputs,
  [tests, outputs]: readonly string[],
  stated: readonly Pattern[],
  exclude: readonly string[] = [],
): Promise<Outputs> {
  const filter = exclude.length > 0 ? (await import('../files/globs.ts')).globFilter([], exclude) : undefined;
  const testSet = inputs.classified.map(({ entry }) => entry);
  const isOneArchive = kindOf(tests) !== 'folder' && realPath(tests) === realPath(outputs);
  const listed = isOneArchive ? testSet : await listFiles(outputs);

  const [isInput, isInTestSet] = [isOneOf([...inputs.files, ...inputs.skipped]), isOneOf(testSet)];
  const realTests = realPath(tests);
  const mayBeInTests = isWithin(realPath(outputs), realTests) || isWithin(resolve(outputs), resolve(tests));
  const isJurys = (file: Entry): boolean => isInTestSet(file) || isWithin(realPathOf(file), realTests);
  const jury = new Set(mayBeInTests ? [] : listed.filter(isJurys));
  const files = listed.filter((file) => !jury.has(file) && !isInput(file));

  const eligible = files.filter((file) => !file.reason && !whyIgnored(file.name) && !filter?.(file));
  const found = stated.length > 0 ? [] : await findPatterns(inputs, eligible);
  const sets = setsOf([...stated.map((each) => ({ ...each, fit: FIT.stated })), ...found], inputs.files, eligible);
  if (sets.every(({ passedOver }) => passedOver)) sets.push({ patterns: [], outputs: new Map() });
  const used = new Set(sets.flatMap((set) => [...set.outputs.values()]));
  return { sets, strays: files.filter((file) => !used.has(file)), jury: [...jury] };
}

/** A test of whether a file is one of `files`, by whatever link it is reached. */
function isOneOf(files: readonly InputFile[]): (file: InputFile) => boolean {
  const paths = new Set(files.map(realPathOf));
  return (file) => paths.has(realPathOf(file));
}

/** No link leads to a member of an archive. */
function realPathOf({ path, location }: InputFile): string {
  return location === undefined ? path : realPath(path);
}

function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** For each input its output in the set, or the verdict for having none of its own. */
export function pairsOf(inputs: readonly InputFile[], { outputs }: OutputSet): [InputFile, InputFile | Verdict][] {
  const swapped = [...outputs].map(([input, output]) => [output, input] as const);
  const [firstInput, lastInput] = [new Map(swapped.toReversed()), new Map(swapped)];
  return inputs.map((input) => {
    const output = outputs.get(input);
    if (!output) return [input, { verdict: 'missing', message: 'no output is named like it' }];
    const rival = [firstInput.get(output), lastInput.get(output)].find((each) => each !== input);
    const message = printable(`ambiguous: ${output.path} could as well answer ${rival?.path}`);
    return [input, rival ? { verdict: 'fault', message } : output];
  });
}

/** In order. `worker` is a file that exports `judgeTask`. */
export async function* judgeSet(inputs: readonly InputFile[], set: OutputSet, worker: string): AsyncGenerator<Case> {
  const sizeOf = (data: Uint8Array | Verdict): number => (data instanceof Uint8Array ? data.length : 0);
  const items = (async function* () {
    for (const [{ path: name, read }, file] of pairsOf(inputs, set)) {
      const [input, output] = [await read().catch(badInput), 'path' in file ? await readOutput(file) : file];
      yield { name, file, task: { input, output }, bytes: sizeOf(input) + sizeOf(output) };
    }
  })();
  const work = { run: judgeTask, worker: { filename: worker, name: 'judgeTask' } };
  for await (const [{ name, file }, verdict] of mapInPool(work, items, inputs.length)) {
    // Only a bad input has no q.
    yield { name, outputFile: 'path' in file && verdict.q !== undefined ? file.path : undefined, ...verdict };
  }
}

/** Only a name says that an output is packed: bytes that merely look so are what the program printed. */
async function readOutput({ path, read }: InputFile): Promise<Uint8Array | Verdict> {
  try {
    return /\.gz$/i.test(path) ? unpack(await read()) : await read();
  } catch (error) {
    return { verdict: error instanceof InputError ? 'malformed' : 'fault', message: describeError(error) };
  }
}
