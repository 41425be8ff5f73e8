/** The patterns that state a set, for the user to paste. Each is tried as `--pair` would apply it. */
import type { Entry, InputFile } from '../files/entry.ts';
import { applyPattern, parsePattern, writeSide } from './pattern.ts';
import { isWithin, type Pairs } from './sets.ts';
import type { Word } from './words.ts';

const MAX_PATTERNS = 4;

/** None if it would take too many. `ids` has the words of each input's id, without its folders. */
export function spell(
  set: Pairs,
  inputs: Iterable<InputFile>,
  files: ReadonlyMap<string, Entry>,
  ids: ReadonlyMap<InputFile, readonly Word[]>,
): string[] {
  const patterns: string[] = [];
  const stated = new Set<InputFile>();
  for (const [input, output] of set) {
    if (stated.has(input)) continue;
    let [best, most]: [string | undefined, Pairs] = [undefined, new Map()];
    for (const text of patternsFor(input.name, output.name.replace(/\.gz$/, ''), ids.get(input) ?? [])) {
      const pairs = applyPattern(parsePattern(text), inputs, files);
      if (pairs.size > most.size && pairs.has(input) && isWithin(pairs, set)) [best, most] = [text, pairs];
      if (most.size === set.size) break;
    }
    if (best === undefined || patterns.length === MAX_PATTERNS) return [];
    patterns.push(best);
    for (const each of most.keys()) stated.add(each);
  }
  return patterns;
}

/** The star stands for the input's name less its extension, or for that without its folders, or for its id. */
function* patternsFor(input: string, output: string, id: readonly Word[]): Generator<string> {
  const stemEnd = input.replace(/(\.[a-z]+)?(\.gz)?$/i, '').length;
  const stretches = [
    [0, stemEnd],
    [input.lastIndexOf('/') + 1, stemEnd],
    [id.at(0)?.start, id.at(-1)?.end ?? 0],
  ];
  for (const [start = 0, end] of stretches) {
    const starred = input.slice(start, end);
    if (starred === '' || !output.includes(starred)) continue;
    const left = writeSide([input.slice(0, start), input.slice(end)]);
    const around = (at: number): string[] => [output.slice(0, at), output.slice(at + starred.length)];
    const rights = [around(output.lastIndexOf(starred)), around(output.indexOf(starred)), output.split(starred)];
    for (const right of rights) yield `${left}=${writeSide(right)}`;
  }
  yield `${writeSide([input])}=${writeSide([output])}`;
}
