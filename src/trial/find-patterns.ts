/** Finds the patterns that fit the files: each output proposes the one that leads to it from its input. */
import { posix } from 'node:path';
import { contentsOf, type Entry, type InputFile } from '../files/entry.ts';
import type { Inputs } from '../files/find-inputs.ts';
import { keyOf, roleOf } from '../files/naming.ts';
import { answerKeyOf } from '../pipeline/keys.ts';
import { type Pattern, parsePattern, patternBetween } from './pattern.ts';

/** How well a pattern fits, the best first. The examples are outputs for `1.in`. */
export const FIT = {
  /** The user gave it. */
  stated: 0,
  /** `1.out`, or a `1.txt` that holds an answer. */
  close: 1,
  /** A `1.txt` that holds none. */
  blank: 2,
  /** `1.diff`, which holds an answer and differs in its extension alone. */
  loose: 3,
  /** `1_my.out`. It is shown, and never judged. */
  guess: 4,
};
export type Candidate = Pattern & { readonly fit: number };
type Match = { readonly key: readonly string[]; readonly inputs: InputFile[] };

const EXTENSION_OR_TEST = /(?<=^|\/)(test_?)?(case)?(?=[^/]*$)|\.[a-z]+$/gi;

/** The best fit comes first, and then the shortest pattern, which is the most general. */
export async function findPatterns({ files, skipped }: Inputs, outputs: readonly Entry[]): Promise<Candidate[]> {
  const [all, taken] = [[...files, ...skipped], new Set(files)];
  const bareKeyOf = (name: string): string[] => keyOf(name.replace(EXTENSION_OR_TEST, ''));
  const [byKey, byBareKey] = [indexOf(all, keyOf), indexOf(all, bareKeyOf)];
  const words = new Set(all.flatMap(({ name }) => keyOf(name).join(' ').split(' ')));
  const knownWordsOf = (part: string): string[] => part.split(' ').filter((word) => words.has(word) || /\d/.test(word));
  const knownKeyOf = (name: string): string[] => keyOf(name).flatMap((part) => knownWordsOf(part).join(' ') || []);

  const fits = new Map<string, number>();
  let answer: Entry | undefined;
  for (const output of outputs) {
    const held = roleOf(output.name) === 'answer' ? 'answer' : await contentsOf(output);
    if (held === 'grid') continue;
    if (held === 'answer') answer ??= output;
    let [fit, match] = [held === 'answer' ? FIT.close : FIT.blank, byKey(keyOf(output.name))];
    if (!match && held === 'answer') [fit, match] = [FIT.loose, byBareKey(bareKeyOf(output.name))];
    if (!match && held === 'answer') [fit, match] = [FIT.guess, byKey(knownKeyOf(output.name))];
    for (const input of mostExact(match?.inputs ?? [], output.name).filter((each) => taken.has(each))) {
      // A packed output also stands for the name without `.gz`, so that a set may pack only its large files.
      for (const name of new Set([output.name.replace(/\.gz$/, ''), output.name])) {
        const text = patternBetween(input.name, name, match?.key ?? []);
        fits.set(text, Math.min(fit, fits.get(text) ?? fit));
      }
    }
  }
  const [first] = files;
  if (first && answer && !fits.size) fits.set(patternBetween(first.name, answer.name, keyOf(first.name)), FIT.guess);
  const found = [...fits].map(([text, fit]) => ({ ...parsePattern(text), fit }));
  return found.sort((one, other) => one.fit - other.fit || one.text.length - other.text.length);
}

/** Looks up the inputs whose key agrees as far up as both go. A folder counts if some inputs lie in it, but not all. */
function indexOf(inputs: readonly InputFile[], keyOfName: typeof keyOf): (key: string[]) => Match | undefined {
  const keys = inputs.map(({ name }) => keyOfName(name));
  const groups = new Set(keys.flatMap((key) => key.slice(1)));
  for (const folder of keys[0] ?? []) if (keys.every((key) => key.includes(folder, 1))) groups.delete(folder);
  const startsOf = ([name = '', ...folders]: string[]): string[][] =>
    [name, ...folders.filter((folder) => groups.has(folder))].map((_, at, key) => key.slice(0, key.length - at));
  const [whole, partial] = [new Map<string, Match>(), new Map<string, Match>()];
  for (const [at, input] of inputs.entries()) {
    for (const [cut, key] of startsOf(keys[at]).entries()) {
      const index = cut === 0 ? whole : partial;
      if (!index.get(`${key}`)?.inputs.push(input)) index.set(`${key}`, { key, inputs: [input] });
    }
  }
  return (key) => {
    const [all, ...shorter] = startsOf(key).map(String);
    return whole.get(all) ?? partial.get(all) ?? shorter.map((start) => whole.get(start)).find(Boolean);
  };
}

/** Tells apart inputs with one key, such as `a.in` and `a.txt`: by the name that `solve` writes, and then the stem. */
function mostExact(inputs: readonly InputFile[], output: string): readonly InputFile[] {
  const tests = [
    ({ name }: InputFile) => answerKeyOf(name) === output,
    ({ name }: InputFile) => posix.basename(answerKeyOf(name)) === posix.basename(output),
    ({ name }: InputFile) => posix.parse(name).name === posix.parse(output).name,
  ];
  return tests.map((test) => inputs.filter(test)).find((passed) => passed.length > 0) ?? inputs;
}
