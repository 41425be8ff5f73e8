/** Finds the places at which the name of an input occurs in the name of another file. */
import { posix } from 'node:path';
import { answerKeyOf } from '../../pipeline/keys.ts';
import type { InputNames, Owner } from './input-names.ts';
import { barePartsOf, partOf, partsOf } from './letters.ts';

export interface Place {
  /** Several if the file could as well answer any of them. */
  readonly owners: readonly Owner[];
  /** Whether the name starts or ends within a word, as `big` does in `mybig.out`. */
  readonly isWithinWord: boolean;
}

/** Bounds the work for one file, however long its name is. */
export const MAX_PLACES = 64;

export function placesIn(file: string, names: InputNames): Place[] {
  const places: Place[] = [];
  const parts = partsOf(file, names.keptWords);
  let tried = 0;
  for (const [at, { letters }] of parts.entries()) {
    for (const length of names.lengths) {
      for (let from = 0, to = length; to <= letters.length && tried < MAX_PLACES; from++, to++) {
        const name = partOf(letters.slice(from, to));
        if (!names.has(name)) continue;
        tried++;
        const folders = parts.slice(at + 1);
        let owners = names.ownersOf(name, folders);
        // What stands before the name may tell its group, as in `secret_1.out`.
        if (owners.length > 1 && from > 0) owners = names.ownersOf(name, [partOf(letters.slice(0, from)), ...folders]);
        const isWithinWord = !letters[from].startsWord || letters[to]?.startsWord === false;
        if (owners.length > 0) places.push({ owners: mostExact(owners, file), isWithinWord });
      }
    }
  }
  // `output.txt` answers `input.txt`. If there is no other test, so may any file.
  if (names.nameless.length > 0 && (names.areAllNameless || barePartsOf(file, names.keptWords).length === 0)) {
    places.push({ owners: mostExact(names.nameless, file), isWithinWord: false });
  }
  // The name that `solve` writes for an input leaves no doubt.
  const certain = places.filter(({ owners }) => answerKeyOf(owners[0].input.name) === file);
  return certain.length > 0 ? certain : places;
}

/** Tells apart inputs with one name, such as `a.in` and `a.txt`: by the name that `solve` writes, and then the stem. */
function mostExact(owners: readonly Owner[], file: string): readonly Owner[] {
  if (owners.length === 1) return owners;
  const tests = [
    (input: string) => answerKeyOf(input) === file,
    (input: string) => posix.basename(answerKeyOf(input)) === posix.basename(file),
    (input: string) => posix.parse(input).name === posix.parse(file).name,
  ];
  for (const test of tests) {
    const passed = owners.filter(({ input }) => test(input.name));
    if (passed.length > 0) return passed;
  }
  return owners;
}
