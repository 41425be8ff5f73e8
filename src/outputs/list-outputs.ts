/** The files below OUTPUTS, less the inputs and the jury's files. */
import { basename, resolve, sep } from 'node:path';
import { type Entry, type InputFile, unlisted } from '../files/entry.ts';
import type { Inputs } from '../files/find-inputs.ts';
import { kindOf } from '../files/kind.ts';
import { listFiles } from '../files/list-files.ts';
import { realPath } from '../files/paths.ts';

const NO_FOLDER = 'it is no folder, zip or tar that can be opened';

/** `jury` are the files that are no outputs because they lie in TESTS too. */
type Listing = { readonly files: Entry[]; readonly jury: Entry[] };

/** `inputs` is what was found in `tests`, which may be the same place as the outputs. */
export function outputLister(inputs: Inputs, tests: string): (outputs: string) => Promise<Listing> {
  const testSet = inputs.classified.map(({ entry }) => entry);
  const realTests = realPath(tests);
  // What is taken for a broken test may as well be a bad output, so only sound inputs are left out.
  const sound = inputs.classified.flatMap(({ entry, reason }) => (reason === 'input' ? entry : []));
  const [inputPaths, testPaths] = [sound, testSet].map((files) => new Set(files.map(realPathOf)));
  return async (outputs) => {
    if (kindOf(outputs) === 'file') return { files: [unlisted(outputs, basename(outputs), NO_FOLDER)], jury: [] };
    const realOutputs = realPath(outputs);
    const mayBeInTests = isWithin(realOutputs, realTests) || isWithin(resolve(outputs), resolve(tests));
    const listing: Listing = { files: [], jury: [] };
    for (const file of realOutputs === realTests && kindOf(tests) !== 'folder' ? testSet : await listFiles(outputs)) {
      const path = realPathOf(file);
      if (!mayBeInTests && (testPaths.has(path) || isWithin(path, realTests))) listing.jury.push(file);
      else if (!inputPaths.has(path)) listing.files.push(file);
    }
    return listing;
  };
}

/** The same by whatever link a file is reached. No link leads to a member of an archive. */
function realPathOf({ path, location }: InputFile): string {
  return location === undefined ? path : realPath(path);
}

function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder.endsWith(sep) ? folder : folder + sep);
}
