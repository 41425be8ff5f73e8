/** From patterns to sets of outputs: which are one set, which are rivals, and which are passed over. */
import { posix } from 'node:path';
import type { InputFile } from '../files/entry.ts';
import { keyOf, roleOf } from '../files/naming.ts';
import { type Candidate, FIT } from './find-patterns.ts';

export interface OutputSet {
  readonly patterns: string[];
  /** For each input that has one, its output. */
  readonly outputs: Map<InputFile, InputFile>;
  /** Why it is not judged, if it is not. */
  readonly passedOver?: string;
}

type Applied = Candidate & { readonly pairs: [input: InputFile, output: InputFile][] };
type Growing = OutputSet & { readonly place: string; readonly claims: Set<string> };

const foldersOf = (name: string): string[] => name.split('/').slice(0, -1);

/** `candidates` come best first. A pair of files belongs to the first that gives it. */
export function setsOf(candidates: Candidate[], inputs: readonly InputFile[], files: InputFile[]): OutputSet[] {
  const byName = new Map(files.map((file) => [file.name, file]));
  const given = new Set<string>();
  const applied = candidates.flatMap((candidate): Applied[] => {
    const pairs: Applied['pairs'] = [];
    for (const input of inputs) {
      const name = candidate.outputFor(input.name);
      const output = name && (byName.get(name) ?? byName.get(`${name}.gz`));
      if (!output || given.has(`${input.name}\0${output.name}`)) continue;
      given.add(`${input.name}\0${output.name}`);
      pairs.push([input, output]);
    }
    return pairs.length > 0 || candidate.fit === FIT.stated ? [{ ...candidate, pairs }] : [];
  });

  const sets: Growing[] = [];
  for (const pattern of applied) {
    const { text, fit, pairs } = pattern;
    const passedOver = fit === FIT.stated ? undefined : whyPassedOver(pattern, applied);
    // Patterns are rivals if they answer one input. Unless stated, so are two for one kind of input in one folder.
    const kindOf = (name: string): string => (fit === FIT.stated ? name : `${posix.dirname(name)}=${pattern.left}`);
    const claims = pairs.flatMap(([{ name }]) => [name, kindOf(name)]);
    // Only patterns of one place are joined. A stated one that gives no file stands alone, and so fails.
    const place = pairs.length === 0 ? text : fit === FIT.stated ? '' : `${passedOver}: ${ownFolders(...pairs[0])}`;
    const joined = sets.find((each) => each.place === place && !claims.some((claim) => each.claims.has(claim)));
    const set: Growing = joined ?? { patterns: [], outputs: new Map(), passedOver, place, claims: new Set() };
    if (!joined) sets.push(set);
    set.patterns.push(text);
    for (const claim of claims) set.claims.add(claim);
    for (const [input, output] of pairs) set.outputs.set(input, output);
  }
  return sets;
}

function whyPassedOver(pattern: Applied, all: readonly Applied[]): string | undefined {
  const { fit } = pattern;
  if (fit === FIT.guess) return 'its names differ from those of the inputs';
  // A program may have printed nothing, and then an older run below its files must not stand in for them.
  const isLatest = fit === FIT.blank && placeOf(all[0], pattern) === 'below';
  if (fit > all[0].fit && !isLatest) return 'another set looks more like answers';
  const places = all.map((other) => other.fit === fit && placeOf(pattern, other));
  if (places.includes('below')) return 'it lies in a folder below another set';
  return places.includes('beside an answer') ? 'a set beside it is called an answer' : undefined;
}

/** Where a pattern's first output lies, seen from the file that `other` gives for the same input. */
function placeOf({ pairs: [[input, output]] }: Applied, other: Applied): 'below' | 'beside an answer' | undefined {
  const name = other.outputFor(input.name);
  if (!name || !foldersOf(name).every((folder) => foldersOf(output.name).includes(folder))) return undefined;
  const further = ownFolders(input, output).filter((folder) => !foldersOf(name).includes(folder));
  if (further.some((folder) => keyOf(folder).length > 0)) return 'below';
  return roleOf(name) === 'answer' && roleOf(output.name) !== 'answer' ? 'beside an answer' : undefined;
}

/** The folders of an output that do not stand for a folder of its input. */
function ownFolders(input: InputFile, output: InputFile): string[] {
  const [folders, key] = [foldersOf(input.name), keyOf(input.name)];
  return foldersOf(output.name).filter((folder) => !folders.includes(folder) && !key.includes(keyOf(folder)[0]));
}
