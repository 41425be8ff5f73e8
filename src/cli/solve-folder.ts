/** `solve --out`: many files on this machine, named as the pipeline names them. */
import { setImmediate as letSignalsIn } from 'node:timers/promises';
import { OutFolder } from '../files/out-folder.ts';
import { readFile } from '../files/read-file.ts';
import { describeError } from '../format/describe-error.ts';
import { solveBytes } from '../format/solve-bytes.ts';
import { plural } from '../format/text.ts';
import { answerKeyOf } from '../pipeline/keys.ts';
import { FAILED, OK } from './command.ts';
import { exitCleanlyOnSignal, listInputs } from './folders.ts';
import { say, warn } from './io.ts';

export async function solveFolder(paths: readonly string[], folder: string): Promise<number> {
  const files = listInputs(paths, folder);
  const out = new OutFolder(folder);
  exitCleanlyOnSignal();
  let solved = 0;
  for (const { path, name } of files) {
    try {
      out.save(answerKeyOf(name), solveBytes(readFile(path)));
      solved++;
    } catch (error) {
      const problem = out.trySetAside([answerKeyOf(name)]);
      warn(`${path}: ${describeError(error)}${problem ? `; ${problem}` : ''}`);
    }
    await letSignalsIn();
  }
  say(`Solved ${solved} of ${plural(files.length, 'file')} into ${folder}`);
  return solved === files.length ? OK : FAILED;
}
