/** `solve --out`: many files on this machine. */

import { plural } from '../../../base/text.ts';
import { OutFolder } from '../../../files/out-folder.ts';
import { solveFiles } from '../../../files/solve-files.ts';
import { FAILED, OK, parse, UsageError } from '../../command.ts';
import { barOnTerminal, exitCleanlyOnSignal, listInputs, workerFile } from '../../folders.ts';
import { say, warn } from '../../io.ts';
import { exitCodeAfter } from '../../left-out.ts';
import type { Progress } from '../../progress.ts';
import { OPTIONS } from './file.ts';

export { help } from './file.ts';

/** A batch that ends sooner shows no bar, and does not load one. */
const BAR_AFTER_MS = 500;

export async function run(args: string[]): Promise<number> {
  const { values: flags, positionals: paths } = parse(args, OPTIONS, 'PATH...', [0, Infinity]);
  if (paths.length === 0 || paths.includes('-')) {
    throw new UsageError(`${flags.out === undefined ? '--dry-run' : '--out'} needs files or folders`);
  }
  const inputs = await listInputs(paths, flags);
  if (flags['dry-run'] || flags.out === undefined) return exitCodeAfter(inputs, OK);
  const { files } = inputs;
  let progress: Progress | undefined;
  const tell = (line: string): void => (progress ? progress.tell(line) : warn(line));
  const out = new OutFolder(flags.out, { overwrite: flags.overwrite, tell });
  exitCleanlyOnSignal();

  const begin = performance.now();
  let [done, solved] = [0, 0];
  try {
    for await (const { file, problem } of solveFiles(files, out, workerFile())) {
      if (!progress && performance.now() - begin > BAR_AFTER_MS) progress = await barOnTerminal(files.length, done);
      if (problem === undefined) solved++;
      else tell(`${file.path}: ${problem}`);
      done++;
      progress?.advance();
    }
  } finally {
    progress?.stop();
  }
  say(`Solved ${solved} of ${plural(files.length, 'file')} into ${flags.out}`);
  return exitCodeAfter(inputs, solved === files.length ? OK : FAILED);
}
