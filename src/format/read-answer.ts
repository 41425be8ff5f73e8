/** Reads an answer as a judge must: any blanks and line ends, but only plain integers, a row a line. */
import type { Grid } from '../solver/grid.ts';
import { decode } from './decode.ts';
import type { Input } from './input.ts';
import { InputError, START } from './input-error.ts';
import { maxAnswerToll } from './limits.ts';
import { RowReader } from './row-reader.ts';
import { Scanner } from './scanner.ts';
import { quote } from './text.ts';

export interface Answer {
  readonly k: number;
  /** Present if the input asks for it and k is right. */
  readonly table?: Grid;
}

/** Stops after a k other than `rightK`, so a wild k never sets memory aside. @throws InputError */
export function readAnswer(bytes: Uint8Array, input: Input, rightK: number): Answer {
  const scanner = new Scanner(decode(bytes));
  const rows = new RowReader(scanner, 'canonical');
  if (!rows.nextRow()) throw new InputError('empty-file', START, 'nothing', 'k');
  const k = rows.integer();
  if (!Number.isSafeInteger(k)) throw new InputError('bad-token', scanner.place, quote(scanner.cell), 'k');
  if (k !== rightK) return { k };
  if (rows.nextValue()) throw new InputError('long-row', scanner.place, quote(scanner.cell), 'k alone on its line');
  if (input.q === 0) {
    rows.expectEnd('the end of the file, as q = 0');
    return { k };
  }
  const { hours, gates } = input.grid;
  const table = { hours, gates: k, tolls: new Float64Array(hours * k) };
  rows.readRows(table, 0, maxAnswerToll(gates), 'k');
  rows.expectEnd(`the end of the file after n = ${hours} rows`);
  return { k, table };
}
