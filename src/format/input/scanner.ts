/** Walks a text line by line and cell by cell, and knows where it is. */

import { CR, HYPHEN, LF, PLUS, QUOTE, SPACE, TAB, ZERO } from '../ascii.ts';
import type { Place } from '../input-error.ts';
import { type DecimalProblem, readDecimal } from './decimal.ts';
import { isInvisible, normalize } from './pasted.ts';

/** No integer that we accept is near this long, so a longer cell is not read to its end. */
const LONGEST_CELL = 64;

/** The hyphen, and the minus sign, other hyphens and short dashes that editors put in its place. */
function isMinus(code: number): boolean {
  return code === HYPHEN || code === 0x2212 || (code >= 0x2010 && code <= 0x2013);
}

function isBlank(code: number): boolean {
  if (code < 0xa0) return code === SPACE || code === TAB;
  return code === 0xa0 || (code >= 0x2000 && code <= 0x200a) || code === 0x202f || code === 0x3000;
}

/** What may stand before a cell. */
function isSkipped(code: number): boolean {
  return isBlank(code) || isInvisible(code);
}

/** CR ends a line too, unless LF follows it. */
function isLineFeed(code: number): boolean {
  return code === LF || code === 0x2028 || code === 0x2029;
}

export class Scanner {
  /** What ends a cell: a spreadsheet's delimiter, which lets cells be quoted, or with '' any run of blanks. */
  delimiter: '' | ',' | ';' | '\t' = '';
  /** The current cell as an integer, or NaN if it is none. Exact up to 2^53. */
  value = NaN;
  /** If the value is NaN and the cell is a decimal, why it is not surely an integer. */
  decimalProblem: DecimalProblem | undefined;
  /** Whether a tab stands between two values anywhere in the text. */
  readonly hasTabbedCells: boolean;

  private readonly text: string;
  private at = 0;
  private line = 0;
  private lineStart = 0;
  private start = 0;
  private end = 0;
  private previousEnd = 0;

  constructor(text: string) {
    this.text = text;
    this.hasTabbedCells = text.includes('\t') && /\d *\t[ \t]*[^\sA-Za-z]/.test(text);
  }

  get place(): Place {
    return { line: this.line, column: this.start - this.lineStart + 1 };
  }

  get cell(): string {
    return this.text.slice(this.start, this.end);
  }

  get cellLength(): number {
    return this.end - this.start;
  }

  get wholeLine(): string {
    let end = this.at;
    while (!this.endsLine(end)) end++;
    return this.text.slice(this.lineStart, end);
  }

  /** What stands between the previous cell of this line and the current one. */
  get gap(): string {
    return this.text.slice(this.previousEnd, this.start);
  }

  /** Where two tabs stand right before the current cell, the place between them. */
  get tabHole(): Place | undefined {
    const { text, start } = this;
    if (text.charCodeAt(start - 1) !== TAB || text.charCodeAt(start - 2) !== TAB) return undefined;
    return { line: this.line, column: start - this.lineStart };
  }

  /** Moves to the next line that is not blank, if there is one. LF, CRLF and CR all end a line. */
  nextLine(): boolean {
    const { text } = this;
    let at = this.at;
    if (this.line === 0) this.line = 1;
    else while (!this.endsLine(at)) at++;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (isLineFeed(code) || (code === CR && text.charCodeAt(at + 1) !== LF)) {
        this.line++;
        this.lineStart = at + 1;
      } else if (code !== CR && !isSkipped(code)) {
        break;
      }
    }
    this.at = this.start = this.end = at;
    return at < text.length;
  }

  /** The next characters of this line. */
  peek(length: number): string {
    return this.text.slice(this.at, this.at + length).split(/[\r\n\u2028\u2029]/, 1)[0];
  }

  /** Moves to the next cell of this line, which is empty only between delimiters, or to its end. */
  nextCell(): boolean {
    const { text } = this;
    let at = this.at;
    while (at < text.length && isSkipped(text.charCodeAt(at))) at++;
    this.previousEnd = this.end;
    this.at = this.start = this.end = at;
    if (this.endsLine(at)) return false;

    if (this.delimiter === '') {
      while (at - this.start <= LONGEST_CELL && !this.endsLine(at) && !isBlank(text.charCodeAt(at))) at++;
      this.at = this.end = at;
    } else {
      this.takeDelimited();
    }
    this.decimalProblem = undefined;
    this.value = this.parse(text, this.start, this.end);
    return true;
  }

  private takeDelimited(): void {
    const { text } = this;
    const delimiter = this.delimiter.charCodeAt(0);
    let at = this.at;
    for (let quoted = false; !this.endsLine(at) && this.cellLength <= LONGEST_CELL; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) quoted = !quoted;
      if (code === delimiter && !quoted) break;
      if (!isBlank(code)) this.end = at + 1;
    }
    this.at = text.charCodeAt(at) === delimiter ? at + 1 : at;
    if (this.cellLength >= 2 && text.charCodeAt(this.start) === QUOTE && text.charCodeAt(this.end - 1) === QUOTE) {
      this.start++;
      this.end--;
    }
  }

  private parse(text: string, start: number, end: number): number {
    const first = text.charCodeAt(start);
    const negative = isMinus(first);
    const from = negative || first === PLUS ? start + 1 : start;
    if (from >= end) return NaN;
    let value = 0;
    for (let at = from; at < end; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) {
        const plain = normalize(text.slice(start, end));
        if (plain !== text.slice(start, end)) return this.parse(plain, 0, plain.length);
        value = this.parseDecimal(text.slice(from, end));
        break;
      }
      value = value * 10 + digit;
    }
    // The rest of a cell that was cut is unknown, so its start may stand only as "far too large".
    if (this.cellLength >= LONGEST_CELL - 1 && value <= Number.MAX_SAFE_INTEGER) return NaN;
    return negative ? 0 - value : value;
  }

  private parseDecimal(digits: string): number {
    // Among cells that blanks separate, `4,0` may be two of them.
    const decimal = this.delimiter === '' && digits.includes(',') ? undefined : readDecimal(digits);
    if (typeof decimal === 'number') return decimal;
    this.decimalProblem = decimal;
    return NaN;
  }

  private endsLine(at: number): boolean {
    if (at >= this.text.length) return true;
    const code = this.text.charCodeAt(at);
    return code === CR || isLineFeed(code);
  }
}
