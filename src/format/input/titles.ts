/** The lines of text above the header. They are skipped, unless they could be the header themselves. */

import { quote } from '../../base/text.ts';
import { UNDECODED } from '../decode.ts';
import { HEAD_BYTES } from '../file-types.ts';
import { catchInputError, InputError, type Place, START } from '../input-error.ts';
import { normalize } from './pasted.ts';
import { RowReader } from './row-reader.ts';
import { Scanner } from './scanner.ts';

export const THE_HEADER = 'the header "n m q"';
export const MAX_TITLE_LINES = 20;
/** Pairs of them are tried, so only this many count: those nearest to the rows. */
const MAX_NUMBERS = 500;
/** A date or a time, such as `2026-03-01`, is one match, and counts as no number. */
const NUMBER = /\d+([-/.:]\d\d+|\.0)*/g;

interface Title {
  readonly place: Place;
  readonly text: string;
  readonly numbers: readonly number[];
}

/** Moves to the first value below the titles, and learns from its line how the file separates its cells. */
export function skipTitles(scanner: Scanner, rows: RowReader): Title[] {
  const titles: Title[] = [];
  for (let lines = 0; lines <= MAX_TITLE_LINES && scanner.nextLine(); lines++) {
    const text = normalize(scanner.peek(HEAD_BYTES));
    // In a title, the bytes of a legacy code page are its letters.
    const words = text.replaceAll(UNDECODED, 'x').match(/[^\s",;]+/g);
    if (!words) continue;
    if (!isTitle(words)) {
      rows.startAt(text);
      return titles;
    }
    titles.push({
      place: scanner.place,
      text,
      numbers: (text.match(NUMBER) ?? []).map(Number).filter(Number.isInteger),
    });
  }
  if (titles.length > 0) throw new InputError('bad-header', titles[0].place, quote(titles[0].text), THE_HEADER);
  throw scanner.peek(1) === ''
    ? new InputError('empty-file', START, 'nothing', THE_HEADER)
    : new InputError('bad-header', scanner.place, 'only empty cells', THE_HEADER);
}

/** A title has words or no digits at all. A line with two of a header's three numbers is a mistyped header. */
function isTitle(words: readonly string[]): boolean {
  const [n, m] = words.map((word) => /^[^\p{L}\d]?\p{Nd}[^\p{L}]*([eE][-+]?\d+)?$/u.test(word));
  if (n && m) return false;
  if (words.length === 3 && (n || m) && /^[01](\.0*)?([eE][-+]?0+)?$/.test(words[2])) return false;
  return words.some((word) => /\p{L}/u.test(word)) || !words.some((word) => /\d/.test(word));
}

/**
 * Under `n=3 m=3 q=1`, the row `2 3 1` would pass for the header of another grid. So however the titles are worded,
 * their numbers must not describe the lines below them, taken as rows.
 *
 * Returns the refusal of the title that does.
 */
export function headerInTitles(text: string): InputError | undefined {
  const scanner = new Scanner(text);
  const rows = new RowReader(scanner);
  const titles = catchInputError(() => skipTitles(scanner, rows));
  if (titles instanceof InputError) return undefined;
  const numbers = titles.flatMap((title) => title.numbers).slice(-MAX_NUMBERS);
  if (numbers.length < 2) return undefined;
  const hours = hoursAmong(numbers, readBlock(scanner, rows));
  const title = titles.find((each) => each.numbers.some((number) => number === hours));
  if (!title) return undefined;
  const found = `${quote(title.text)}, which may be a title or the header`;
  return new InputError('bad-header', title.place, found, `${THE_HEADER} as three numbers alone, with no such title`);
}

/** The first line below the titles, and those that follow it with as many integers. */
interface Block {
  readonly height: number;
  readonly width: number;
  /** The first three values, which would be taken for the header. */
  readonly start: readonly number[];
}

function readBlock(scanner: Scanner, rows: RowReader): Block {
  const start: number[] = [];
  const countIntegers = (): number => {
    let count = 0;
    do {
      if (start.length < 3) start.push(scanner.value);
      if (!Number.isNaN(scanner.value)) count++;
    } while (rows.nextValue());
    return count;
  };
  const width = countIntegers();
  let height = 1;
  while (rows.nextRow() && countIntegers() === width) height++;
  return { height, width, start };
}

/** An n among `numbers` that has an m with which the block would be a grid, or the start of one. */
function hoursAmong(numbers: readonly number[], { height, width, start }: Block): number | undefined {
  const holdsRow = (n: number, m: number): boolean => n >= 2 && m >= 2 && width === (height === 1 ? n * m : m);
  const others = [...numbers];
  for (let at = 0; at + 2 < numbers.length; at++) {
    const [n, m, q] = numbers.slice(at, at + 3);
    // A title that only repeats the header below it gives no other reading.
    if (n === start[0] && m === start[1] && q === start[2] && n !== height) others.fill(NaN, at, at + 3);
    else if (q <= 1 && holdsRow(n, m)) return n;
  }
  // Without q, or in another order, the whole size must fit. A product may do so by chance, so with no q only the
  // last two numbers count.
  const sides = height === 1 && !others.some((q) => q <= 1) ? others.slice(-2) : others;
  return sides.find(
    (n, at) => (height === 1 || n === height) && sides.some((m, other) => other !== at && holdsRow(n, m)),
  );
}
