/**
 * Reads an answer as testlib does: plain integers, with any blanks and line ends between them.
 *
 * It shares nothing with the input reader but the encodings, as what is kind to a user would be lax in a judge.
 */

import { quote } from '../../base/text.ts';
import type { Grid } from '../../solver/grid.ts';
import { CR, HYPHEN, LF, NINE, SPACE, TAB, ZERO } from '../ascii.ts';
import { decode, withEncodingAdvice } from '../decode.ts';
import type { Input } from '../input/input.ts';
import { fileTooLarge, InputError, type InputErrorCode, type Place, START } from '../input-error.ts';
import { MAX_FILE_BYTES, maxAnswerToll } from '../limits.ts';

const WIDE_BLANKS = /[\u00a0\u2000-\u200a\u202f\u3000]/g;
/** More than a message quotes of a token. */
const EXCERPT_BYTES = 128;

export interface Answer {
  readonly k: number;
  /** Present if the input asks for it and k is right. */
  readonly table?: Grid;
}

/** Stops after a k other than `rightK`, so a wild k never sets memory aside. @throws InputError */
export function readAnswer(bytes: Uint8Array, { grid, q }: Input, rightK: number): Answer {
  const tokens = new Tokens(plainText(bytes));
  const k = tokens.next();
  if (tokens.ended) throw new InputError('empty-file', START, 'nothing', 'k');
  if (!Number.isSafeInteger(k)) throw tokens.error('bad-token', 'k, written plainly');
  if (k !== rightK) return { k };

  const table = q === 1 ? readTable(tokens, grid.hours, k, maxAnswerToll(grid.gates)) : undefined;
  tokens.next();
  if (tokens.ended) return { k, table };
  const why = table ? ` after gate ${k} in hour ${grid.hours}` : ', as q = 0';
  throw tokens.error('extra-rows', `the end of the file${why}`);
}

function readTable(tokens: Tokens, hours: number, gates: number, maxToll: number): Grid {
  const tolls = new Float64Array(hours * gates);
  for (let cell = 0; cell < tolls.length; cell++) {
    const toll = tokens.next();
    tolls[cell] = toll;
    if (Math.abs(toll) <= maxToll) continue;

    const gate = cell % gates;
    const due = `the toll of gate ${gate + 1} in hour ${(cell - gate) / gates + 1}`;
    if (tokens.ended) throw tokens.error(gate === 0 ? 'missing-rows' : 'short-row', due);
    if (Number.isNaN(toll)) throw tokens.error('bad-token', `${due}, written plainly`);
    throw tokens.error('toll-out-of-range', `${due}, from -${maxToll} to ${maxToll}`);
  }
  return { hours, gates, tolls };
}

/** The text in UTF-8, with every blank in one byte. What a program prints is that already. */
function plainText(bytes: Uint8Array): Uint8Array {
  if (bytes.length > MAX_FILE_BYTES) throw fileTooLarge();
  let at = 0;
  while (at < bytes.length && (bytes[at] >= HYPHEN ? bytes[at] <= NINE : isBlank(bytes[at]))) at++;
  return at === bytes.length ? bytes : new TextEncoder().encode(decode(bytes).replace(WIDE_BLANKS, ' '));
}

function isBlank(byte: number): boolean {
  return byte === SPACE || byte === LF || byte === CR || byte === TAB;
}

class Tokens {
  private readonly text: Uint8Array;
  private start = 0;
  private end = 0;

  constructor(text: Uint8Array) {
    this.text = text;
  }

  /** Whether `next` found no token. */
  get ended(): boolean {
    return this.start === this.text.length;
  }

  /** The next token, exact up to 2^53. NaN unless it is an integer as a program prints it: not `+1`, `01` or `-0`. */
  next(): number {
    const { text } = this;
    let at = this.end;
    while (at < text.length && isBlank(text[at])) at++;
    this.start = at;
    const negative = at < text.length && text[at] === HYPHEN;
    const first = negative ? ++at : at;
    let size = 0;
    for (; at < text.length && !isBlank(text[at]); at++) {
      size = text[at] >= ZERO && text[at] <= NINE ? size * 10 + (text[at] - ZERO) : NaN;
    }
    this.end = at;
    if (at === first || (text[first] === ZERO && at - this.start > 1)) return NaN;
    return negative ? -size : size;
  }

  /** A refusal of the current token. */
  error(code: InputErrorCode, expected: string): InputError {
    const token = this.text.subarray(this.start, this.end).subarray(0, EXCERPT_BYTES);
    const found = this.ended
      ? 'the end of the file'
      : quote(new TextDecoder('utf-8', { ignoreBOM: true }).decode(token));
    return withEncodingAdvice(new InputError(code, this.place(), found, expected), found);
  }

  /** All that comes before a refused token is ASCII, so bytes count as columns. LF, CRLF and CR all end a line. */
  private place(): Place {
    const { text, start } = this;
    let line = 1;
    let lineStart = 0;
    for (let at = 0; at < start; at++) {
      if (text[at] === LF || (text[at] === CR && text[at + 1] !== LF)) {
        line++;
        lineStart = at + 1;
      }
    }
    return { line, column: start - lineStart + 1 };
  }
}
