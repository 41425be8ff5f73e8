/** `solve --out`: many files on this machine, named as the pipeline names them. */
import { setImmediate as letSignalsIn } from 'node:timers/promises';
import type { InputFile } from '../files/entry.ts';
import { OutFolder } from '../files/out-folder.ts';
import { reviewResult, saveResult } from '../files/results.ts';
import { describeError } from '../format/describe-error.ts';
import { solveBytes } from '../format/solve-bytes.ts';
import { plural } from '../format/text.ts';
import { gunzip } from '../pipeline/gunzip.ts';
import { FAILED, OK } from './command.ts';
import { exitCleanlyOnSignal, type FindFlags, listInputs } from './folders.ts';
import { say, warn } from './io.ts';

interface Flags extends FindFlags {
  readonly overwrite?: boolean;
}

export async function solveFolder(paths: readonly string[], flags: Flags): Promise<number> {
  const files = await listInputs(paths, flags);
  if (!files || flags.out === undefined) return OK;
  const out = new OutFolder(flags.out, { overwrite: flags.overwrite, tell: warn });
  exitCleanlyOnSignal();
  let solved = 0;
  for (const file of files) {
    if (await solveInto(out, file)) solved++;
    await letSignalsIn();
  }
  say(`Solved ${solved} of ${plural(files.length, 'file')} into ${flags.out}`);
  return solved === files.length ? OK : FAILED;
}

async function solveInto(out: OutFolder, { path, name, read }: InputFile): Promise<boolean> {
  // Once only: it may be a pipe.
  const stored = read();
  const file = { path, name, read: () => stored };
  try {
    await saveResult(out, file, { answer: solveBytes(gunzip(await stored)) });
    return true;
  } catch (error) {
    warn(`${path}: ${describeError(error)}`);
    await reviewResult(out, file).catch((fault: unknown) =>
      warn(`${path}: cannot set an earlier result aside: ${describeError(fault)}`),
    );
    return false;
  }
}
