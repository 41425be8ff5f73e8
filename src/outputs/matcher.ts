/**
 * Which inputs a file could be named after.
 *
 * A file matches an input if it has the words of that input's id, in order. The words around them are the match's
 * shape. So `v2_01.out` matches `1.in` with the shape `v 2 * out`, and `2.in` with the shape `v * 1 out`.
 */
import type { InputFile } from '../files/entry.ts';
import { answerKeyOf } from '../pipeline/keys.ts';
import { idsOf, isNumber, type Word, wordsIn } from './words.ts';

/** Bounds the work for a name such as `1/1/1/...`, which then matches nothing. */
const MAX_STEPS = 1000;

export interface Match {
  readonly input: InputFile;
  readonly shape: string;
}

/** The ways to spell an id. For `secret/1.in`, they give `secret/1.out`, `1.out` and `secret/1/1.out`. */
type Way = 'whole' | 'without folders' | 'repeated';

/** A node of a trie of ids. An id that two inputs spell alike has no owner. */
interface Node {
  readonly next: Map<string, Node>;
  readonly owners: Map<Way, InputFile | undefined>;
}

export class Matcher {
  private readonly root: Node = { next: new Map(), owners: new Map() };
  private readonly byAnswerKey: ReadonlyMap<string, InputFile>;
  private readonly numbers = new Set<string>();
  private readonly letters = new Set<string>();
  /** Each input's id without its folders. */
  readonly shortIds = new Map<InputFile, readonly Word[]>();
  /** Every word of an input's name, be it in an id or not. */
  readonly words: ReadonlySet<string>;

  constructor(inputs: readonly InputFile[]) {
    this.byAnswerKey = new Map(inputs.map((input) => [answerKeyOf(input.name), input]));
    this.words = new Set(inputs.flatMap(({ name }) => wordsIn(name).map(({ text }) => text)));
    for (const [at, id] of idsOf(inputs.map(({ name }) => name)).entries()) {
      const input = inputs[at];
      const short = id.filter(({ end }) => !input.name.slice(end, id.at(-1)?.end).includes('/'));
      this.add(input, 'whole', id);
      this.add(input, 'without folders', short);
      this.add(input, 'repeated', [...id, ...short]);
      this.shortIds.set(input, short);
    }
  }

  private add(input: InputFile, way: Way, id: readonly Word[]): void {
    let node = this.root;
    for (const { text } of id) {
      (isNumber(text) ? this.numbers : this.letters).add(text);
      const next = node.next.get(text) ?? { next: new Map(), owners: new Map() };
      node.next.set(text, next);
      node = next;
    }
    node.owners.set(way, node.owners.has(way) ? undefined : input);
  }

  /** The names that `solve` writes into one folder share a shape. At the top, they match no other input. */
  matchesOf(file: string): Match[] {
    const name = file.replace(/\.gz$/i, '');
    const matches = this.matchesByWords(name);
    for (const { index } of name.matchAll(/^|(?<=\/)/g)) {
      const input = this.byAnswerKey.get(name.slice(index));
      if (input) matches.push({ input, shape: `solved: ${name.slice(0, index)}` });
    }
    const certain = this.byAnswerKey.get(name);
    return certain ? matches.filter(({ input }) => input === certain) : matches;
  }

  private matchesByWords(name: string): Match[] {
    const words = wordsIn(name);
    const matches: { input?: InputFile; way: Way; used: number[] }[] = [];
    const steps: { node: Node; used: number[] }[] = [{ node: this.root, used: [] }];
    for (const { node, used } of steps) {
      if (steps.length > MAX_STEPS) return [];
      for (const [way, input] of node.owners) matches.push({ input, way, used });
      for (let at = (used.at(-1) ?? -1) + 1; at < words.length; at++) {
        const next = node.next.get(words[at].text);
        if (next) steps.push({ node: next, used: [...used, at] });
      }
    }
    // If the file may be spelling an id with no owner, its other matches of that way may be mere chance.
    const unclear = new Set(matches.flatMap(({ input, way }) => (input ? [] : way)));
    return matches.flatMap(({ input, way, used }) =>
      input && !unclear.has(way) ? { input, shape: `${way}: ${shapeOf(name, words, used)}` } : [],
    );
  }

  /** Far laxer than a match, so that a mark does not rest on one: `mybig.out` has a word of `big-1.in`. */
  hasWordOfAnId(file: string): boolean {
    const words = wordsIn(file).map(({ text }) => text);
    const joined = words.join('');
    return words.some((word) => this.numbers.has(word)) || [...this.letters].some((word) => joined.includes(word));
  }
}

/** Ids differ in length, so only the last of the `used` words leaves a star. A folder's words end in a slash. */
function shapeOf(name: string, words: readonly Word[], used: readonly number[]): string {
  const lastSlash = name.lastIndexOf('/');
  let shape = '';
  for (const [at, { text, start }] of words.entries()) {
    const isStar = at === used.at(-1);
    if (isStar || !used.includes(at)) shape += (isStar ? '*' : text) + (start < lastSlash ? '/' : ' ');
  }
  return shape;
}
