/** What a file holds, as far as its first bytes tell. */
import { decode } from '../decode.ts';
import { HEAD_BYTES, isLfsPointer } from '../file-types.ts';
import { catchInputError, InputError } from '../input-error.ts';
import { type Header, readHeader } from './header.ts';
import { normalize } from './pasted.ts';
import { RowReader } from './row-reader.ts';
import { Scanner } from './scanner.ts';

export type Contents =
  /** The header `n m q`, and a row of tolls that is whole or cut. */
  | 'grid'
  /** The same below some lines of text. */
  | 'titled grid'
  /** A header with no such row after it, or with too few rows, which all look like headers. */
  | 'header'
  /** A grid with a bad header, or a Git LFS pointer in place of the file. */
  | 'damaged'
  /** One number alone on the first line. */
  | 'answer'
  | 'archive'
  | 'empty'
  | 'unreadable'
  | 'other';

const WORD = /[^\s,;"]+/g;
/** In any spelling, even one that the reader refuses, such as `(5)`. */
const NUMBER = /^(?=.*\d)[\P{L}eE]+$/u;
const LIKE_HEADER = /^\s*(#|$|((?![01]\s)\d+\s+){2}[01]\b.{0,40}$)/;
/** More numbers than a table of scores or limits has. */
const MANY_NUMBERS = 500;
/** Enough words to tell numbers from prose. */
const SAMPLE_LENGTH = 400;

/** `headers` if every line starts like a header: a list of a generator's arguments, unless it reads as a grid. */
export function sniff(head: Uint8Array): Contents | 'headers' {
  // Half a character at the cut would make UTF-8 pass for a legacy code page.
  const end = head.length < HEAD_BYTES ? head.length : head.findLastIndex((byte) => byte < 0x80) + 1;
  const text = catchInputError(() => normalize(decode(head.subarray(0, end))));
  if (text instanceof InputError) return isLfsPointer(head) ? 'damaged' : 'other';
  if (/^\s*\d+[ \t]*(\r|\n|$)/.test(text)) return 'answer';

  const lines = text.split(/\r\n?|[\n\u2028\u2029]/);
  const scanner = new Scanner(text);
  const header = catchInputError(() => readHeader(scanner, new RowReader(scanner)));
  if (header instanceof InputError) return sniffHeaderless(lines);
  const [titles, body] = [lines.slice(0, header.place.line - 1), lines.slice(header.place.line - 1)];
  const tolls = wordsIn(body.join(' ').slice(0, SAMPLE_LENGTH)).slice(3);
  if (tolls.length > 0 && body.every((line) => LIKE_HEADER.test(line))) return 'headers';
  if (!areNumbers(tolls)) return 'other';
  const isTitled = titles.some((line) => wordsIn(line).length > 0);
  if (hasFirstRow(body, header)) return isTitled ? 'titled grid' : 'grid';
  return isTitled ? 'damaged' : 'header';
}

/** `body` starts with the header's line. The row may follow on that line, and may hold every toll. */
function hasFirstRow(body: readonly string[], { hours, gates }: Header): boolean {
  const tollsOn = (line: string, at: number): number => wordsIn(line).length - (at === 0 ? 3 : 0);
  const at = body.findIndex((line, index) => tollsOn(line, index) > 0);
  return at >= 0 && (at === body.length - 1 || [gates, hours * gates].includes(tollsOn(body[at], at)));
}

function sniffHeaderless(lines: readonly string[]): Contents {
  const rows = lines.map(wordsIn).filter((row) => row.length > 0);
  if (rows.length === 0) return 'empty';
  const words = rows.flat();
  const isGrid = words.length > MANY_NUMBERS || rows[1]?.length === Number(rows[0][1]);
  return isGrid && areNumbers(words) ? 'damaged' : 'other';
}

function wordsIn(text: string): string[] {
  return text.match(WORD) ?? [];
}

/** Allows for a typing error in one word of four, and for a cut after a minus sign. */
function areNumbers(words: readonly string[]): boolean {
  return 4 * words.filter((word) => word !== '-' && !NUMBER.test(word)).length <= words.length;
}
