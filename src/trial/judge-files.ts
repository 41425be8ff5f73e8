/** Judges outputs that programs have already written. A task is one input with its outputs, so it is solved once. */
import { rethrowIfMachineError } from '../base/blame.ts';
import { describeError } from '../base/describe-error.ts';
import type { InputFile } from '../files/entry.ts';
import { mapInPool, type PoolItem } from '../files/pool.ts';
import { readFile } from '../files/read-file.ts';
import { unpack } from '../format/input/unpack.ts';
import { InputError } from '../format/input-error.ts';
import { Arena } from '../solver/arena.ts';
import { badInput, type Case, isBadInput, judgeFor, type Verdict } from './verdict.ts';

/** A task carries the outputs that lie in archives. Those beyond this size go into another, which solves again. */
const MAX_CARRIED_BYTES = 16 * 2 ** 20;

/** An input's output in one set, or the verdict for having none. */
type Output = InputFile | Verdict;

/** An output for each input. */
type OutputSet = readonly Output[];

/** A plain file is read by the thread that judges it, one at a time. */
type TaskOutput =
  | { readonly path: string; readonly location: string | Buffer }
  | { readonly path: string; readonly bytes: Uint8Array }
  | Verdict;

interface Task {
  /** An input that could not be read has a verdict in place of its bytes. */
  readonly input: Uint8Array | Verdict;
  readonly outputs: readonly TaskOutput[];
}

/** Yields for each input, in order, its case in each set. `worker` is a file that exports `judgeTask`. */
export async function* judgeFiles(
  inputs: readonly InputFile[],
  sets: readonly OutputSet[],
  worker: string,
): AsyncGenerator<Case[]> {
  const work = { run: judgeTask, worker: { filename: worker, name: 'judgeTask' } };
  let at = 0;
  let cases: Case[] = [];
  // Large outputs in archives make more tasks than inputs. The pool then only starts its workers later than it could.
  for await (const [, verdicts] of mapInPool(work, itemsOf(inputs, sets), inputs.length)) {
    for (const verdict of verdicts) {
      const output = sets[cases.length][at];
      const outputFile = 'path' in output && !isBadInput(verdict) ? output.path : undefined;
      cases.push({ name: inputs[at].path, outputFile, ...verdict });
    }
    if (cases.length < sets.length) continue;
    yield cases;
    cases = [];
    at++;
  }
}

async function* itemsOf(inputs: readonly InputFile[], sets: readonly OutputSet[]): AsyncGenerator<PoolItem<Task>> {
  for (const [at, file] of inputs.entries()) {
    const input = await file.read().catch((error: unknown) => badInput(error, file.path));
    const inputBytes = input instanceof Uint8Array ? input.length : 0;
    for (let next = 0; next < sets.length; ) {
      const outputs: TaskOutput[] = [];
      let carried = 0;
      while (next < sets.length && carried < MAX_CARRIED_BYTES) {
        const output = await forTask(sets[next++][at]);
        outputs.push(output);
        if ('bytes' in output) carried += output.bytes.length;
      }
      yield { task: { input, outputs }, bytes: inputBytes + carried };
    }
  }
}

async function forTask(output: Output): Promise<TaskOutput> {
  if (!('path' in output)) return output;
  const { path, location } = output;
  if (location !== undefined) return { path, location };
  try {
    return { path, bytes: await output.read() };
  } catch (error) {
    return unreadOutput(error, path);
  }
}

export function judgeTask({ input, outputs }: Task): Verdict[] {
  if (!(input instanceof Uint8Array)) return outputs.map(() => input);
  const judge = judgeFor(input);
  const arena = new Arena();
  return outputs.map((output) => judge(readOutput(output, arena)));
}

/** Only a name says that an output is packed: bytes that merely look so are what the program printed. */
function readOutput(output: TaskOutput, arena: Arena): Uint8Array | Verdict {
  if ('verdict' in output) return output;
  try {
    const stored = 'bytes' in output ? output.bytes : readFile(output.location, arena);
    return /\.gz$/i.test(output.path) ? unpack(stored) : stored;
  } catch (error) {
    return unreadOutput(error, output.path);
  }
}

function unreadOutput(error: unknown, path: string): Verdict {
  rethrowIfMachineError(error, path);
  return { verdict: error instanceof InputError ? 'malformed' : 'fault', message: describeError(error) };
}
