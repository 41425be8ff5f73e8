/** Looks up inputs by name. Where several have one name, their groups decide: the folders that hold some, but not all. */
import { posix } from 'node:path';
import { groupBy } from '../../base/group-by.ts';
import type { InputFile } from '../../files/entry.ts';
import { answerWordsAsNames } from '../../files/naming.ts';
import { barePartsOf, type Part, partsOf, withoutExtension } from './letters.ts';

/** One part, as an input and as another file spell it. */
export interface Match {
  readonly inInput: Part;
  readonly inFile: Part;
}

export interface Owner {
  readonly input: InputFile;
  /** Its name, and then those of its groups that the file repeats, from the innermost. */
  readonly matches: readonly Match[];
}

/** An input under one of its names, which is the first of `parts`. */
interface Named {
  readonly input: InputFile;
  readonly parts: readonly Part[];
}

/** Bounds the work for one file. So many are enough to show that it is ambiguous. */
const MAX_NAMESAKES = 32;

export class InputNames {
  /** How many letters the names have. */
  readonly lengths = new Set<number>();
  /** The inputs called `input.txt` or the like. */
  readonly nameless: Owner[] = [];
  readonly areAllNameless: boolean;
  /** Words such as `ok` that count here, since a test is called so. */
  readonly keptWords: ReadonlySet<string>;
  private readonly groups = new Set<string>();
  private readonly index = new Map<string, Named[]>();

  constructor(inputs: readonly InputFile[]) {
    const kept = new Set(inputs.flatMap(({ name }) => answerWordsAsNames(withoutExtension(name))));
    this.keptWords = kept;
    const foldersOf = (name: string): string[] => partsOf(posix.dirname(name), kept).map(({ text }) => text);
    const folders = inputs.flatMap(({ name }) => [...new Set(foldersOf(name))]);
    for (const [folder, held] of groupBy(folders, String)) if (held.length < inputs.length) this.groups.add(folder);

    const own = inputs.map((input) => ({ input, parts: partsOf(input.name, kept) }));
    this.areAllNameless = own.every(({ parts }) => parts.length === 0);
    const shallowFirst = [...own, ...otherNames(own, kept)].sort((one, other) => one.parts.length - other.parts.length);
    for (const named of shallowFirst) {
      if (named.parts.length === 0) this.nameless.push({ input: named.input, matches: [] });
      else this.add(named);
    }
  }

  private add(named: Named): void {
    const [name, ...folders] = named.parts;
    this.lengths.add(name.letters.length);
    for (const key of keysOf(name, this.groupsAmong(folders))) {
      const namesakes = this.index.get(key) ?? [];
      if (namesakes.length < MAX_NAMESAKES) this.index.set(key, [...namesakes, named]);
    }
  }

  has(name: Part): boolean {
    return this.index.has(name.text);
  }

  /** The inputs called `name` that agree best with a file in `folders`. */
  ownersOf(name: Part, folders: readonly Part[]): Owner[] {
    const fileGroups = this.groupsAmong(folders);
    let best: Owner[] = [];
    let bestScore = 0;
    for (const { input, parts } of new Set(keysOf(name, fileGroups).flatMap((key) => this.index.get(key) ?? []))) {
      const groups = this.groupsAmong(parts.slice(1));
      // A file may leave out a folder that only repeats the name: `1.out` answers `1/1.in`.
      const needed = groups.length > fileGroups.length && groups[0].text === name.text ? groups.slice(1) : groups;
      const matches = [{ inInput: parts[0], inFile: name }, ...matchInOrder(needed, fileGroups)];
      const shared = matches.length - 1;
      const namesAll = shared === needed.length;
      // `sample/1.out` never belongs to `secret/1.in`.
      if (!namesAll && shared < fileGroups.length) continue;
      const isWhole = shared === groups.length;
      // `1/2/a.out` belongs to `2/a.in` rather than to `1/a.in`.
      const isNearest = matches.at(1)?.inFile === fileGroups.at(0);
      // Each term outweighs all those after it.
      const score = 8 * shared + 4 * Number(namesAll) + 2 * Number(isWhole) + Number(isNearest);
      if (score < bestScore) continue;
      if (score > bestScore) best = [];
      best.push({ input, matches });
      bestScore = score;
    }
    return best;
  }

  private groupsAmong(folders: readonly Part[]): Part[] {
    return folders.filter(({ text }) => this.groups.has(text));
  }
}

/** An input also goes by its bare name, and by its folder if all inputs have one file name, as in `1/task.in`. */
function otherNames(own: readonly Named[], kept: ReadonlySet<string>): Named[] {
  const ownNames = new Set(own.map(({ parts }) => parts.at(0)?.text));
  const isShared = own.length > 1 && ownNames.size === 1;
  const others = own.map(({ input }): Named => ({ input, parts: barePartsOf(input.name, kept) }));
  if (isShared) for (const { input, parts } of own) others.push({ input, parts: parts.slice(1) });
  return others.filter(({ parts }) => !ownNames.has(parts.at(0)?.text));
}

/** Paths to look under: the name alone, in each group, and in all of them. */
function keysOf(name: Part, groups: readonly Part[]): string[] {
  const paths = [[name], ...groups.map((group) => [name, group]), [name, ...groups]];
  return [...new Set(paths.map((path) => path.map(({ text }) => text).join('/')))];
}

function matchInOrder(ofInput: readonly Part[], ofFile: readonly Part[]): Match[] {
  const matches: Match[] = [];
  let next = 0;
  for (const inInput of ofInput) {
    const found = ofFile.findIndex(({ text }, at) => at >= next && text === inInput.text);
    if (found < 0) continue;
    matches.push({ inInput, inFile: ofFile[found] });
    next = found + 1;
  }
  return matches;
}
