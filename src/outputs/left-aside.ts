/** Step 3: is it left aside? Only leftovers of other tests are, and what lies in a folder below another set. */
import { groupBy } from '../base/group-by.ts';
import { sharedLength } from '../base/text.ts';
import type { Entry, InputFile } from '../files/entry.ts';
import { keyOf, saysAnswer } from '../files/naming.ts';
import { Folder } from './folder-tree.ts';
import { withoutExtension } from './names/letters.ts';
import { addedWordsOf } from './shape.ts';
import { pairsIn, type SpeltFamily } from './spell.ts';

const LEFTOVER = 'it adds words to the names of a few inputs that have other outputs';
const BELOW = 'it lies in a folder below another set';

/** The families that are not judged, each with the reason. */
export function findLeftAside(families: readonly SpeltFamily[], inputCount: number): Map<SpeltFamily, string> {
  const reasons = new Map<SpeltFamily, string>();
  for (const family of findLeftovers(families, inputCount)) reasons.set(family, LEFTOVER);
  for (const family of findBelow(families.filter((each) => !reasons.has(each)))) reasons.set(family, BELOW);
  return reasons;
}

/** Such as `my_sample-1.out` beside `my_1.out`. Families that add the same words count together, wherever they lie. */
function findLeftovers(families: readonly SpeltFamily[], inputCount: number): SpeltFamily[] {
  const wordsOf = ({ shape }: SpeltFamily): string[] => addedWordsOf(shape).map(({ text }) => text);
  const byWords = groupBy(families, (family) => wordsOf(family).join(' '));
  // `sample-*.out` also reaches the output of `sample-2.in`, which is no sign that it fits `2.in`.
  const plainFiles = new Set((byWords.get('') ?? []).flatMap(pairsIn).map(([, output]) => output));
  const inputsOf = (family: SpeltFamily): InputFile[] =>
    pairsIn(family).flatMap(([input, output]) => (plainFiles.has(output) ? [] : input));

  const rare = new Set<SpeltFamily>();
  for (const [words, alike] of byWords) {
    if (words && 2 * new Set(alike.flatMap(inputsOf)).size <= inputCount) for (const family of alike) rare.add(family);
  }
  if (rare.size === 0) return [];
  const judged = new Set(families.filter((family) => !rare.has(family)));
  for (const family of findBelow([...judged])) judged.delete(family);
  const answers = [...judged].flatMap((family) => {
    const words = wordsOf(family);
    return pairsIn(family).map(([input]) => ({ input, words }));
  });
  const answersTo = groupBy(answers, ({ input }) => input);
  return [...rare].filter((family) => {
    const own = wordsOf(family);
    const isExtended = ({ words }: { words: string[] }): boolean => words.every((word) => own.includes(word));
    return inputsOf(family).every((input) => answersTo.get(input)?.some(isExtended));
  });
}

/** Such as `old/1.out` below `1.out`. */
function findBelow(families: readonly SpeltFamily[]): SpeltFamily[] {
  const located = families.map((family) => ({ family, home: homeOf(pairsIn(family)) }));
  const root = new Folder();
  const homes = new Set(located.map(({ home }) => root.at(home)));
  // The sub-folders in which a family further up has files of its own.
  const shared = new Set<Folder>();
  for (const { family, home } of located) {
    for (const [, { name }] of pairsIn(family)) shared.add(root.at(name.split('/', home.length + 1)));
  }
  const below = located.filter(({ family, home }) => {
    const inputs = pairsIn(family).map(([input]) => input);
    const folders = root.along(home);
    let isInSet = false;
    for (const [depth, folder] of home.entries()) {
      if (homes.has(folders[depth])) isInSet = true;
      if (saysAnswer(`${folder}/`)) isInSet = false;
      if (isInSet && !shared.has(folders[depth + 1]) && !mirrorsInputs(folder, inputs)) return true;
    }
    return false;
  });
  return below.map(({ family }) => family);
}

/** The path of the deepest folder that holds all of the outputs. */
export function homeOf(pairs: readonly [InputFile, Entry][]): string[] {
  const names = pairs.map(([, output]) => output.name);
  let [start = ''] = names;
  for (const name of names) start = start.slice(0, sharedLength(start, name));
  return start.split('/').slice(0, -1);
}

/** Whether it is named after its inputs' folder, or after its only input, as `runbig/` is after `big.in`. */
export function mirrorsInputs(folder: string, inputs: readonly InputFile[]): boolean {
  const [words] = keyOf(folder);
  const isNamedAfter = ({ name }: InputFile): boolean =>
    keyOf(withoutExtension(name)).some((part) => `${words} `.includes(`${part} `));
  return words === undefined || inputs.every(isNamedAfter);
}
