/** A pattern such as `in/*.in=my/*.out` turns the name of an input into the name of its output. */
import { splitWords } from '../files/naming.ts';

export interface Pattern {
  readonly text: string;
  readonly left: string;
  /** Undefined if the left side does not match. */
  outputFor(input: string): string | undefined;
}

/** The nth `*` is the same text on both sides. Brackets make a character plain, as in `[=]`. @throws Error */
export function parsePattern(text: string): Pattern {
  const piecesOf = (side: string): string[] => side.split(/(?<!\[)\*/).map((each) => each.replace(/\[(.)\]/g, '$1'));
  const [left, right, extra] = text.split(/(?<!\[)=/).map(piecesOf);
  if (extra || left.length !== right?.length) throw new Error('it needs one "=", and as many "*" on each side');
  const matcher = new RegExp(`^${left.map((piece) => piece.replace(/[$(-+.?[-^{-}]/g, '\\$&')).join('(.*)')}$`, 's');
  const outputFor = (input: string): string | undefined =>
    matcher.exec(input)?.reduce((name, starred, at) => (at === 0 ? '' : name + starred) + right[at], '');
  return { text, left: left.join('*'), outputFor };
}

/** The text of the pattern that gives `output` for `input`, with stars for the words of the `key` that they share. */
export function patternBetween(input: string, output: string, key: readonly string[]): string {
  const [left, right] = [input, output].map((name) => splitWords(name.replace(/[*=[]|^-/g, '[$&]')));
  let [i, j] = [left.length, right.length];
  let pattern = ['', ''];
  for (const word of key.flatMap((part) => part.split(' ').reverse())) {
    const ours = left.findLastIndex((token, at) => at < i && token.toLowerCase() === word);
    const theirs = right.findLastIndex((token, at) => at < j && token === left[ours]);
    if (theirs < 0) continue;
    const gaps = [left.slice(ours + 1, i).join(''), right.slice(theirs + 1, j).join('')];
    // Two stars with the same text between them are one.
    if (gaps[0] !== gaps[1] || !pattern[0]) pattern = pattern.map((rest, side) => `*${gaps[side]}${rest}`);
    [i, j] = [ours, theirs];
  }
  return `${left.slice(0, i).join('')}${pattern[0]}=${right.slice(0, j).join('')}${pattern[1]}`;
}
