/** Step 3: is it left aside? Only leftovers of other tests are, and what lies in a folder below another set. */
import { groupBy } from '../base/group-by.ts';
import type { InputFile } from '../files/entry.ts';
import { keyOf, saysAnswer } from '../files/naming.ts';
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

/** Such as `sample-1.out` beside `1.out`. Families that add the same words count together, wherever they lie. */
function findLeftovers(families: readonly SpeltFamily[], inputCount: number): SpeltFamily[] {
  const byWords = groupBy(families, ({ shape }) => addedWordsOf(shape).join(' '));
  const plainPairs = (byWords.get('') ?? []).flatMap(pairsIn);
  byWords.delete('');
  const answered = new Set(plainPairs.map(([input]) => input));
  // `sample-*.out` also reaches the output of `sample-2.in`, which is no sign that it fits `2.in`.
  const plainFiles = new Set(plainPairs.map(([, output]) => output));
  const inputsOf = (family: SpeltFamily): InputFile[] =>
    pairsIn(family).flatMap(([input, output]) => (plainFiles.has(output) ? [] : input));

  const rare: SpeltFamily[] = [];
  for (const alike of byWords.values()) {
    const fitted = new Set(alike.flatMap(inputsOf));
    if (2 * fitted.size <= inputCount) for (const family of alike) rare.push(family);
    else for (const input of fitted) answered.add(input);
  }
  return rare.filter((family) => inputsOf(family).every((input) => answered.has(input)));
}

/** Such as `old/1.out` below `1.out`. */
function findBelow(families: readonly SpeltFamily[]): SpeltFamily[] {
  const located = families.map((family) => ({ family, home: homeOf(family) }));
  const homes = new Set(located.map(({ home }) => home.join('/')));
  // The sub-folders in which a family further up has files of its own.
  const shared = new Set<string>();
  for (const { family, home } of located) {
    for (const [, { name }] of pairsIn(family)) shared.add(name.split('/', home.length + 1).join('/'));
  }
  const below = located.filter(({ family, home }) => {
    let isInSet = false;
    for (const [depth, folder] of home.entries()) {
      if (homes.has(home.slice(0, depth).join('/'))) isInSet = true;
      if (saysAnswer(`${folder}/`)) isInSet = false;
      if (isInSet && !shared.has(home.slice(0, depth + 1).join('/')) && !mirrorsInputs(folder, family)) return true;
    }
    return false;
  });
  return below.map(({ family }) => family);
}

/** The path of the deepest folder that holds all of its files. */
function homeOf(family: SpeltFamily): string[] {
  const names = pairsIn(family).map(([, output]) => output.name);
  const home = names[0].split('/').slice(0, -1);
  for (const name of names) while (home.length > 0 && !name.startsWith(`${home.join('/')}/`)) home.pop();
  return home;
}

/** Whether it is named after its inputs' folder, or after its only input, as `runbig/` is after `big.in`. */
function mirrorsInputs(folder: string, family: SpeltFamily): boolean {
  const [words] = keyOf(folder);
  const isNamedAfter = ({ name }: InputFile): boolean =>
    keyOf(withoutExtension(name)).some((part) => `${words} `.includes(`${part} `));
  return words === undefined || pairsIn(family).every(([input]) => isNamedAfter(input));
}
