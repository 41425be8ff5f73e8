/** The paths of outputs that the user named, and what each holds. */
import { accessSync } from 'node:fs';
import type { Entry } from '../../../files/entry.ts';
import type { Inputs } from '../../../files/find-inputs.ts';
import { kindOf } from '../../../files/kind.ts';
import { withArchivesOpened } from '../../../files/list-files.ts';
import { whyIgnored } from '../../../files/naming.ts';
import { type FoundOutputs, findOutputs, takeStated } from '../../../outputs/find-outputs.ts';
import { outputLister } from '../../../outputs/list-outputs.ts';
import { Matcher } from '../../../outputs/matcher.ts';
import type { Pattern } from '../../../outputs/pattern.ts';
import { UsageError } from '../../command.ts';
import { withFileName } from '../../io.ts';

export interface Contestant extends FoundOutputs {
  /** As the user named it. */
  readonly path: string;
}

interface OutputSearch {
  readonly tests: string;
  readonly stated: readonly Pattern[];
  readonly exclude?: readonly string[];
  readonly opensArchives?: boolean;
}

/** @throws Error if the call must be mistyped, as is a judge's with a folder for its input. */
export function refuseMistyped(tests: string, paths: readonly string[]): void {
  for (const path of [tests, ...paths]) withFileName(path, () => accessSync(path));
  if (paths.some((path) => kindOf(path) !== 'file')) return;
  const found = paths.length === 1 ? `${paths[0]} is a single file` : `${paths[0]} and the rest are single files`;
  throw new UsageError(`${found}, but a test set needs a folder or an archive of outputs`);
}

/** Each path is searched on its own. */
export async function* findContestants(
  inputs: Inputs,
  paths: readonly string[],
  { tests, stated, exclude = [], opensArchives }: OutputSearch,
): AsyncGenerator<Contestant> {
  const list = outputLister(inputs, tests);
  const judged = new Set(inputs.files);
  const soundCount = inputs.classified.filter(({ reason }) => reason === 'input' || reason === 'included').length;
  const matcher = new Matcher([...inputs.files, ...inputs.skipped]);
  const globs = exclude.length > 0 ? await import('../../../files/globs.ts') : undefined;
  for (const path of paths) {
    const isExcluded = globs?.excluderBelow(path, exclude) ?? (() => false);
    const { files: listed, jury } = await list(path);
    // An archive that is hidden or excluded stays shut, so that damage in it fails nothing.
    const isWanted = (file: Entry): boolean => !whyIgnored(file.name) && !isExcluded(file);
    const files = opensArchives ? await withArchivesOpened(listed, isWanted) : listed;
    const search = { inputs: judged, soundCount, matcher, isExcluded };
    const { sets, strays } = stated.length > 0 ? takeStated(files, search, stated) : await findOutputs(files, search);
    yield { path, sets, strays: [...strays, ...jury.map((file) => ({ file, why: "the jury's, as it is in TESTS" }))] };
  }
}
