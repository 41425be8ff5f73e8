/** What the commands that take many files share. */

import { findInputs, type InputFile } from '../files/find-inputs.ts';
import { plural } from '../format/text.ts';
import { warn } from './io.ts';

const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

export function listInputs(paths: readonly string[], outFolder?: string): readonly InputFile[] {
  const { files, leftOut } = findInputs(paths, outFolder);
  if (leftOut > 0) warn(`Left out ${plural(leftOut, 'file')}: hidden, or named like an answer or a report.`);
  return files;
}

/** A handler runs between two saves and never during one, so an interrupted run leaves no draft behind. */
export function exitCleanlyOnSignal(): void {
  for (const [signal, code] of Object.entries(SIGNALS)) {
    process.once(signal, () => {
      warn('Interrupted. Run the same command again to finish.');
      process.exit(code);
    });
  }
}
