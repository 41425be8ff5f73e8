/** A pattern such as `in/*.in=my/*.out` turns the name of an input into the name of its output. */
import type { Entry, InputFile } from '../files/entry.ts';
import type { Span } from '../files/naming.ts';

export interface Pattern {
  readonly text: string;
  /** Undefined if the left side does not match. */
  outputFor(input: string): string | undefined;
}

/** The texts of some patterns, and the output that they give for each input that has one. */
export interface Pairing {
  readonly patterns: readonly string[];
  readonly outputs: ReadonlyMap<InputFile, Entry>;
}

/**
 * The nth `*` is the same text on both sides, and a single one on the left may be repeated on the right. Brackets
 * make a character plain, as in `[=]`.
 *
 * @throws SyntaxError
 */
export function parsePattern(text: string): Pattern {
  const sides = sidesOf(text);
  if (sides.length !== 2) throw new SyntaxError('it needs one "="');
  const [left, right] = sides.map(piecesAroundStars);
  const repeats = left.length === 2 && right.length > 2;
  if (left.length !== right.length && !repeats) {
    throw new SyntaxError('it needs as many "*" on each side, or one on the left and more on the right');
  }
  const matcher = new RegExp(`^${left.map((piece) => piece.replace(/[$(-+.?[-^{-}]/g, '\\$&')).join('(.*)')}$`, 's');
  const outputFor = (input: string): string | undefined => {
    const starred = matcher.exec(input);
    if (!starred) return undefined;
    let output = right[0];
    for (let star = 1; star < right.length; star++) output += starred[repeats ? 1 : star] + right[star];
    return output;
  };
  return { text, outputFor };
}

export function sidesOf(pattern: string): string[] {
  return pattern.split(/(?<!\[)=/);
}

function piecesAroundStars(side: string): string[] {
  return side.split(/(?<!\[)\*/).map((piece) => piece.replace(/\[(.)\]/g, '$1'));
}

/** One side of a pattern: `name` with a `*` for each of `stars`, which are in order. */
export function writeSide(name: string, stars: readonly Span[] = []): string {
  const plain = (piece: string): string => piece.replace(/[*=[]/g, '[$&]');
  let side = '';
  let from = 0;
  for (const { start, end } of stars) {
    side += `${plain(name.slice(from, start))}*`;
    from = end;
  }
  // A leading dash would pass for a flag.
  return (side + plain(name.slice(from))).replace(/^-/, '[-]');
}

/** An output is also found with `.gz` added, so that a set may pack only its large files. */
export function applyPattern(
  pattern: Pattern,
  inputs: readonly InputFile[],
  files: ReadonlyMap<string, Entry>,
): Pairing {
  const outputs = new Map<InputFile, Entry>();
  for (const input of inputs) {
    const name = pattern.outputFor(input.name);
    const output = name && (files.get(name) ?? files.get(`${name}.gz`));
    if (output) outputs.set(input, output);
  }
  return { patterns: [pattern.text], outputs };
}
