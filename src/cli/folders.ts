/** What the commands that take many files share. */
import { join, sep } from 'node:path';
import { FileError } from '../base/blame.ts';
import { fewOf, plural, someOf } from '../base/text.ts';
import type { Classified } from '../files/classify.ts';
import type { InputFile } from '../files/entry.ts';
import { findInputs, type Inputs, type Search } from '../files/find-inputs.ts';
import { statOf } from '../files/paths.ts';
import { isTaken, REASONS, type Reason } from '../files/reasons.ts';
import { refuseUrl } from './folder-options.ts';
import { exitOnInterrupt } from './interrupt.ts';
import { readStored, say, warn } from './io.ts';
import { hidingLine, type Selection, warnOfUnmatched } from './left-out.ts';
import type { Progress } from './progress.ts';

export interface FindFlags extends Search {
  readonly 'dry-run'?: boolean;
}

/**
 * The same as `searchAndReport`, for a command that may be given pipes. Call it before any signal handler is set: it
 * reads pipes and terminals, and a handler could not run while that blocks.
 */
export async function listInputs(paths: readonly string[], flags: FindFlags): Promise<Inputs & Selection> {
  const inputs = await searchAndReport(paths, flags);
  if (flags['dry-run']) return inputs;
  return { ...inputs, files: inputs.files.map((file) => readIfPipe(file, flags.out === undefined)) };
}

/**
 * Prints what was left out, unless it is all `harmless`, or in a dry run every file. The caller ends with
 * `exitCodeAfter`.
 *
 * @throws FileError if there is no input, unless in a dry run.
 */
export async function searchAndReport(
  paths: readonly string[],
  flags: FindFlags,
  harmless: readonly Reason[] = [],
): Promise<Inputs & Selection> {
  if (flags.out !== undefined) refuseUrl('--out', flags.out);
  const inputs = await findInputs(paths, flags);
  const { files, classified, hiding, emptyPaths, unmatched } = inputs;
  const isDryRun = flags['dry-run'] === true;
  const left = classified.filter(({ reason }) => !isTaken(reason));
  // A command that saves results fails that one file, and goes on. Any other would report on a test set in doubt.
  const machineError = classified.find(({ reason, machineError }) => machineError && isTaken(reason))?.machineError;
  if (machineError && (flags.out === undefined || isDryRun)) throw machineError;
  if (isDryRun) {
    for (const { entry, reason } of classified) {
      say(`${isTaken(reason) ? 'take ' : 'leave'}  ${entry.path}: ${entry.problem ?? REASONS[reason]}`);
    }
    say(`Would take ${plural(files.length, 'file')}, and leave out ${countOf(left)}`);
  } else if (left.some(({ reason }) => !harmless.includes(reason))) {
    warn(`Left out ${countOf(left)}; --dry-run says which, and why.`);
  }
  const lines = await Promise.all(hiding.map(hidingLine));
  const rest = (count: number): string => `Left out ${count} more that may hide inputs; --dry-run lists them.`;
  for (const line of isDryRun ? lines : fewOf(lines, rest)) warn(line);
  warnOfUnmatched(unmatched);
  if (files.length === 0 && !isDryRun) throw new FileError(`no input file in ${someOf(paths)}`);
  if (emptyPaths.length > 0) warn(`Found no input file in ${someOf(emptyPaths)}. Name only paths that hold inputs.`);
  // A real run fails by itself when it comes to what could not be listed.
  const wouldFail = isDryRun && (files.length === 0 || classified.some(({ reason }) => reason === 'unlisted'));
  return { ...inputs, isPartial: wouldFail || hiding.length + emptyPaths.length + unmatched.length > 0 };
}

/** The read is synchronous, so it is over when this returns. */
function readIfPipe(file: InputFile, dashIsStdin: boolean): InputFile {
  const isStdin = dashIsStdin && file.path === '-';
  if (!isStdin && (file.location === undefined || statOf(file.location)?.isFile() !== false)) return file;
  const stored = (async () => (isStdin ? readStored('-') : file.read()))();
  // An error is reported when the file's turn comes.
  stored.catch(() => {});
  return { path: file.path, name: file.name, read: () => stored };
}

function countOf(left: readonly Classified[]): string {
  const folders = left.filter(({ entry }) => entry.path.endsWith(sep)).length;
  return `${plural(left.length - folders, 'file')}${folders > 0 ? ` and ${plural(folders, 'folder')}` : ''}`;
}

/** The bundle of full.ts, which exports what worker threads run. */
export function workerFile(): string {
  return join(import.meta.dirname, 'cli-full.js');
}

/** A handler runs between two saves and never during one, so an interrupted run leaves no temporary file behind. */
export function exitCleanlyOnSignal(): void {
  exitOnInterrupt(() => warn('Interrupted. Run the same command again to finish.'));
}

/** A bar that has started, or none if there is no terminal. Its package is loaded only then. */
export async function barOnTerminal(
  total: number,
  done: number,
  describe?: (done: string) => string,
): Promise<Progress | undefined> {
  if (!process.stderr.isTTY) return undefined;
  const progress = new (await import('./progress.ts')).Progress(total, describe);
  progress.set(done, total);
  progress.start();
  return progress;
}
