/** Judges outputs that a program has already written. */
import { describeError } from '../base/describe-error.ts';
import type { InputFile } from '../files/entry.ts';
import { mapInPool } from '../files/pool.ts';
import { unpack } from '../format/input/unpack.ts';
import { InputError } from '../format/input-error.ts';
import { badInput, type Case, judgeTask, type Verdict } from './verdict.ts';

interface FilePair {
  readonly input: InputFile;
  /** Or the verdict for having none. */
  readonly output: InputFile | Verdict;
}

/** In order. `worker` is a file that exports `judgeTask`. */
export async function* judgeFiles(pairs: readonly FilePair[], worker: string): AsyncGenerator<Case> {
  const sizeOf = (data: Uint8Array | Verdict): number => (data instanceof Uint8Array ? data.length : 0);
  const items = (async function* () {
    for (const pair of pairs) {
      const input = await pair.input.read().catch(badInput);
      const output = 'path' in pair.output ? await readOutput(pair.output) : pair.output;
      yield { pair, task: { input, output }, bytes: sizeOf(input) + sizeOf(output) };
    }
  })();
  const work = { run: judgeTask, worker: { filename: worker, name: 'judgeTask' } };
  for await (const [{ pair }, verdict] of mapInPool(work, items, pairs.length)) {
    // Only a bad input has no q.
    const outputFile = 'path' in pair.output && verdict.q !== undefined ? pair.output.path : undefined;
    yield { name: pair.input.path, outputFile, ...verdict };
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
