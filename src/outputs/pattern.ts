/** A pattern such as `in/*.in=my/*.out` turns the name of an input into the name of its output. */
import { sep } from 'node:path';
import { UsageError } from '../base/blame.ts';
import { quoteForShell } from '../base/shell.ts';
import type { Entry, InputFile } from '../files/entry.ts';
import type { Pairs } from './sets.ts';

const EQUALS = /(?<!\[)=/;

export interface Pattern {
  readonly text: string;
  /** Undefined if the left side does not match. */
  outputFor(input: string): string | undefined;
}

export interface OutputSet {
  readonly outputs: Pairs;
  /** Those that give just these outputs. None if it would take many. */
  readonly patterns: readonly string[];
}

/** As a user types it. On Windows a backslash separates folders, and a leading `./` says nothing anywhere. */
export function readPair(text: string): Pattern {
  return parsePattern(text.replaceAll(sep, '/').replace(/(?<=^|=)(\.\/)+/g, ''));
}

/** The nth `*` is the same text on both sides. Brackets make a character plain, as in `[=]`. @throws UsageError */
export function parsePattern(text: string): Pattern {
  const sides = text.split(EQUALS);
  const refusal = `--pair "${text}" is no pattern such as "in/*.in=my/*.out": it needs`;
  if (sides.length !== 2) throw new UsageError(`${refusal} one "="`);
  const [left, right] = sides.map(piecesAroundStars);
  const repeats = left.length === 2 && right.length > 2;
  if (left.length !== right.length && !repeats) {
    throw new UsageError(`${refusal} as many "*" on each side, or one on the left and more on the right`);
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

function piecesAroundStars(side: string): string[] {
  return side.split(/(?<!\[)\*/).map((piece) => piece.replace(/\[(.)\]/g, '$1'));
}

/** One side of a pattern, with a `*` between each two `pieces`. */
export function writeSide(pieces: readonly string[]): string {
  const side = pieces.map((piece) => piece.replace(/[*=[]/g, '[$&]')).join('*');
  // A leading dash would pass for a flag.
  return side.replace(/^-/, '[-]');
}

/** An output is also found with `.gz` added, so that a set may pack only its large files. */
export function applyPattern(pattern: Pattern, inputs: Iterable<InputFile>, files: ReadonlyMap<string, Entry>): Pairs {
  const outputs = new Map<InputFile, Entry>();
  for (const input of inputs) {
    const name = pattern.outputFor(input.name);
    const output = name && (files.get(name) ?? files.get(`${name}.gz`));
    if (output) outputs.set(input, output);
  }
  return outputs;
}

/** Patterns make one set, but one that gives an input a second output starts another. */
export function setsOfPatterns(
  patterns: readonly Pattern[],
  inputs: Iterable<InputFile>,
  files: ReadonlyMap<string, Entry>,
): OutputSet[] {
  const sets: { outputs: Map<InputFile, Entry>; patterns: string[] }[] = [];
  for (const pattern of patterns) {
    const pairs = [...applyPattern(pattern, inputs, files)];
    if (pairs.length === 0) continue;
    let set = sets.find(({ outputs }) => pairs.every(([input, file]) => (outputs.get(input) ?? file) === file));
    if (!set) {
      set = { outputs: new Map(), patterns: [] };
      sets.push(set);
    }
    set.patterns.push(pattern.text);
    for (const [input, file] of pairs) set.outputs.set(input, file);
  }
  return sets;
}

export function flagsOf({ patterns }: OutputSet): string {
  return patterns.map((text) => `--pair ${quoteForShell(text)}`).join(' ');
}

/** The right side of its pattern, or else its first file. */
export function nameOf({ patterns, outputs }: OutputSet): string {
  return patterns.length === 1 ? patterns[0].split(EQUALS)[1] : `${[...outputs.values()][0].name} and the like`;
}
