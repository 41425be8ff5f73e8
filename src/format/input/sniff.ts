/** What a file holds, as far as its first bytes tell. */
import { decodeEvenIfBinary } from '../decode.ts';
import { isLfsPointer } from '../file-types.ts';
import { catchInputError, InputError } from '../input-error.ts';
import { type Header, readHeader } from './header.ts';
import { normalize } from './pasted.ts';
import { RowReader } from './row-reader.ts';
import { Scanner } from './scanner.ts';
import { headerInTitles, MAX_TITLE_LINES } from './titles.ts';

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

const LINE_END = /\r\n?|[\n\u2028\u2029]/;
/** Bytes that were not decoded, and control characters other than blanks. */
const NOISE = /[^\s -\ufffc]/;
const WORD = /[^\s,;"]+/g;
/** In any spelling, even one that the reader refuses, such as `(5)`. */
const NUMBER = /^(?=.*\d)[\P{L}eE]+$/u;
const LIKE_HEADER = /^\s*(#|$|((?![01]\s)\d+\s+){2}[01]\b.{0,40}$)/;
/** More numbers than a table of scores or limits has. */
const MANY_NUMBERS = 500;
/** Enough words to tell numbers from prose. */
const SAMPLE_LENGTH = 400;

/**
 * `headers` if every line starts like a header: a list of a generator's arguments, unless it reads as a grid.
 *
 * It looks past what the reader cannot decode, so that such an input is refused by name, and not left out.
 */
export function sniff(head: Uint8Array): Contents | 'headers' {
  const decoded = catchInputError(() => normalize(decodeEvenIfBinary(head)));
  if (decoded instanceof InputError) return isLfsPointer(head) ? 'damaged' : 'other';
  const text = decoded.replaceAll('\0', '');
  const contents = sniffText(text);
  if (contents === 'grid' || contents === 'titled grid' || contents === 'answer') return contents;
  if (contents === 'empty') return text === decoded ? 'empty' : 'other';
  return sniffAmongUndecoded(text) ?? contents;
}

/** What is not decoded may be the letters of a title, or the blanks and signs of a grid that starts on any line. */
function sniffAmongUndecoded(text: string): Contents | undefined {
  if (!NOISE.test(text)) return undefined;
  const lines = text.split(LINE_END).map((line) => line.split(NOISE).join(' '));
  for (let titles = 0; titles <= MAX_TITLE_LINES && titles < lines.length; titles++) {
    if (sniffText(lines.slice(titles).join('\n')) === 'grid') return titles === 0 ? 'grid' : 'titled grid';
  }
  return [sniffText(lines.join('\n')), sniffHeaderless(lines)].includes('damaged') ? 'damaged' : undefined;
}

function sniffText(text: string): Contents | 'headers' {
  if (/^\s*\d+[ \t]*(\r|\n|$)/.test(text)) return 'answer';

  const lines = text.split(LINE_END);
  const scanner = new Scanner(text);
  const header = catchInputError(() => readHeader(scanner, new RowReader(scanner)));
  if (header instanceof InputError) return headerInTitles(text) ? 'damaged' : sniffHeaderless(lines);
  const [titles, body] = [lines.slice(0, header.place.line - 1), lines.slice(header.place.line - 1)];
  const tolls = wordsIn(body.join(' ').slice(0, SAMPLE_LENGTH)).slice(3);
  if (tolls.length > 0 && isListOfHeaders(body, header)) return 'headers';
  if (!areNumbers(tolls)) return 'other';
  const isTitled = titles.some((line) => wordsIn(line).length > 0);
  if (hasFirstRow(body, header)) return isTitled ? 'titled grid' : 'grid';
  return isTitled ? 'damaged' : 'header';
}

/** The rows of a grid may start like headers too, but they hold just the tolls that its header asks for. */
function isListOfHeaders(body: readonly string[], header: Header): boolean {
  const isWholeGrid = hasFirstRow(body, header) && wordsIn(body.join(' ')).length === 3 + header.hours * header.gates;
  return !isWholeGrid && body.every((line) => LIKE_HEADER.test(line));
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
