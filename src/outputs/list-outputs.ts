/** The files below OUTPUTS, less the inputs and the jury's files. */
import { resolve, sep } from 'node:path';
import type { Entry, InputFile } from '../files/entry.ts';
import type { Inputs } from '../files/find-inputs.ts';
import { kindOf } from '../files/kind.ts';
import { listWithEmptyFolders } from '../files/list-files.ts';
import { realPath } from '../files/paths.ts';

export interface Listing {
  /** Empty folders too. */
  readonly files: readonly Entry[];
  /** The files that are no outputs because they lie in TESTS too. */
  readonly jury: readonly Entry[];
}

/** `inputs` is what was found in `tests`, which may be the same place as the outputs. */
export function outputLister(inputs: Inputs, tests: string): (outputs: string) => Promise<Listing> {
  const testSet = inputs.classified.map(({ entry }) => entry);
  const realTests = realPath(tests);
  const inputPaths = new Set([...inputs.files, ...inputs.skipped].map(realPathOf));
  let testPaths: Set<string> | undefined;
  const isJurys = (path: string): boolean => {
    testPaths ??= new Set(testSet.map(realPathOf));
    return testPaths.has(path) || isWithin(path, realTests);
  };
  return async (outputs) => {
    const realOutputs = realPath(outputs);
    const isOneArchive = realOutputs === realTests && kindOf(tests) !== 'folder';
    const mayBeInTests = isWithin(realOutputs, realTests) || isWithin(resolve(outputs), resolve(tests));
    const files: Entry[] = [];
    const jury: Entry[] = [];
    for (const file of isOneArchive ? testSet : await listWithEmptyFolders(outputs)) {
      const path = realPathOf(file);
      if (!mayBeInTests && isJurys(path)) jury.push(file);
      else if (!inputPaths.has(path)) files.push(file);
    }
    return { files, jury };
  };
}

/** The same by whatever link a file is reached. No link leads to a member of an archive. */
function realPathOf({ path, location }: InputFile): string {
  return location === undefined ? path : realPath(path);
}

function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder.endsWith(sep) ? folder : folder + sep);
}
