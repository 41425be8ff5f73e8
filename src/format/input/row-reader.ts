/** Reads rows of integers from a scanner, and names what is wrong with one that does not fit. */

import { plural, quote } from '../../base/text.ts';
import type { Tolls } from '../../solver/grid.ts';
import { InputError, type Place } from '../input-error.ts';
import { MAX_TOLL } from '../limits.ts';
import { normalize } from './pasted.ts';
import type { Scanner } from './scanner.ts';

const GROUPED = /^[-+\u2212]?[1-9]\d{0,2}([,.'\u2019_\s])\d{3}(\1\d{3})*$/;
const FRACTION = /^[-+\u2212]?(\d[\d,.]*[.,]\d*|\d+[.,]\d*|\.\d+|\d+\/\d+)$/;
/** Gaps that both separate cells and, in some locale, group digits. */
const GROUPING_GAP = /^[,\u00a0\u2009\u202f]$/;
const LAST_GROUP = /^\d{3}(\.\d*)?$/;
const EMPTY_TAB_CELL = /^ *\t|\t *(\t|$)/;
const PLAIN_INTEGER = 'an integer with no grouping of digits';

/** A spot where two cells might be the two parts of one number. */
interface Split {
  readonly place: Place;
  readonly text: string;
}

export class RowReader {
  /** Empty cells that a spreadsheet put before every row, as seen before the header. */
  private indent = 0;
  private readonly scanner: Scanner;
  private count = 0;
  private previous = 0;
  private padding: Place | undefined;
  /** Two tabs in a row: alignment if the row is full, and an empty cell if it is short. */
  private tabHole: Place | undefined;
  private split: Split | undefined;
  private splits = 0;
  /** The blanks of this row that were found to lie between cells, and not within one. */
  private separators = '';
  /** The first value that had no room in the row. */
  private edge: Place | undefined;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  /** Moves to the first value of the header's `line`, which decides what separates the cells of every row. */
  startAt(line: string): void {
    const { scanner } = this;
    const delimiter = /^[\s",;]*[^\s",;]+[\s"]*([,;])[\s",;]*[^\s",;]+[\s"]*(\1|$)/.exec(line)?.[1];
    if (delimiter === ',' || delimiter === ';') scanner.delimiter = delimiter;
    else if (line.includes('"\t"')) scanner.delimiter = '\t';
    while (scanner.nextCell() && scanner.cellLength === 0) this.indent++;
  }

  /** Moves to the first value of the next line that has one. */
  nextRow(): boolean {
    const { scanner } = this;
    while (scanner.nextLine()) {
      const start = scanner.place;
      let empties = 0;
      let more = scanner.nextCell();
      for (; more && scanner.cellLength === 0; more = scanner.nextCell()) empties++;
      if (!more) continue;
      this.count = this.splits = 0;
      this.separators = '';
      this.padding = this.tabHole = this.split = this.edge = undefined;
      if (empties > this.indent) this.padding = start;
      return true;
    }
    return false;
  }

  /** Moves to the next value of this row, past any empty cells. */
  nextValue(): boolean {
    const { scanner } = this;
    while (scanner.nextCell()) {
      this.tabHole ??= scanner.tabHole;
      if (scanner.cellLength > 0) return true;
      this.padding ??= scanner.place;
    }
    return false;
  }

  /** The current cell as an integer. @throws InputError if it is none, or if an empty cell precedes it. */
  integer(): number {
    const { scanner } = this;
    if (this.padding) throw new InputError('empty-cell', this.padding, 'nothing', 'an integer');
    if (Number.isNaN(scanner.value)) throw this.notAnInteger();
    const mayBeGroup = scanner.cellLength >= 3 && scanner.value >= 0 && scanner.value < 1000;
    if (this.count > 0 && mayBeGroup && Math.abs(this.previous) < 1000) this.noteSplit();
    this.count++;
    this.previous = scanner.value;
    return scanner.value;
  }

  /** Reads this row from its current value on, where `width` tolls are due. Counts all, keeps what fits. */
  readTolls(row: Tolls, width: number): number {
    const { scanner } = this;
    let count = 0;
    do {
      const toll = this.integer();
      if (Math.abs(toll) > MAX_TOLL) {
        const expected = `a toll from -${MAX_TOLL} to ${MAX_TOLL}`;
        throw new InputError('toll-out-of-range', scanner.place, quote(scanner.cell), expected);
      }
      if (count < row.length) row[count] = toll;
      if (count === width) this.edge = scanner.place;
      count++;
    } while (this.nextValue());
    return count;
  }

  /** The error for the row just read, which had `count` tolls where `width`, named `name`, were due. */
  wrongLength(count: number, width: number, name: string): InputError {
    const found = plural(count, 'toll');
    const expected = `${name} = ${width}`;
    const hole = this.padding ?? this.tabHole;
    if (count < width && hole) return new InputError('empty-cell', hole, 'nothing', 'an integer');
    if (count > width && this.split && this.splits >= count - width) {
      const cause = `${found}, as ${quote(this.split.text)} may be one number or two`;
      return new InputError('thousands-separator', this.split.place, cause, `${expected}, with no grouping of digits`);
    }
    return new InputError(count < width ? 'short-row' : 'long-row', this.edge ?? this.scanner.place, found, expected);
  }

  private noteSplit(): void {
    const { gap, place } = this.scanner;
    if (gap.length > 1 || gap === '\t') return;
    const cell = normalize(this.scanner.cell);
    if (!LAST_GROUP.test(cell)) return;
    const padded = cell.startsWith('0');
    const groups = GROUPING_GAP.test(gap);
    const text = `${this.previous}${gap}${cell}`;
    // No spreadsheet writes a toll as 050, so "1,050" is suspect even in a row of the right length.
    if ((groups && padded) || this.mayBeWithinCell(gap)) {
      throw new InputError('thousands-separator', place, quote(text), PLAIN_INTEGER);
    }
    if (!groups && !(padded && gap === ' ')) return;
    this.split ??= { place, text };
    this.splits++;
  }

  /** In a sheet that is saved with tabs, `1 500` is one cell, and beside an empty one it would pass for two. */
  private mayBeWithinCell(blank: string): boolean {
    const { scanner } = this;
    if (scanner.delimiter !== '' || this.separators.includes(blank)) return false;
    this.separators += blank;
    const hasEmptyCell = EMPTY_TAB_CELL.test(scanner.wholeLine);
    // A plain space is the usual separator, so it takes both signs of a sheet to doubt it.
    return blank === ' ' ? scanner.hasTabbedCells && hasEmptyCell : scanner.hasTabbedCells || hasEmptyCell;
  }

  private notAnInteger(): InputError {
    const { place, delimiter, decimalProblem } = this.scanner;
    const cell = normalize(this.scanner.cell);
    const found = quote(cell);
    if (decimalProblem === 'rounded') {
      return new InputError('bad-token', place, `${found}, which may have been rounded`, 'every digit of the integer');
    }
    if (GROUPED.test(cell)) {
      const unsure = /^[^.,]*[.,][^.,]*$/.test(cell);
      return new InputError(
        'thousands-separator',
        place,
        unsure ? `${found} (or is it a fraction?)` : found,
        PLAIN_INTEGER,
      );
    }
    if (delimiter === '' && /;|,.*,|,$|,-/.test(cell)) {
      return new InputError('bad-token', place, found, 'integers separated by spaces, as in the first line');
    }
    const code = decimalProblem === 'fraction' || FRACTION.test(cell) ? 'fraction' : 'bad-token';
    return new InputError(code, place, found, 'an integer in plain digits');
  }
}
