/** The input reader: generous about form, strict about meaning. */

import { plural, quote } from '../../base/text.ts';
import { Arena } from '../../solver/arena.ts';
import type { Grid } from '../../solver/grid.ts';
import { decode, withEncodingAdvice } from '../decode.ts';
import { expectBytes } from '../expect-bytes.ts';
import { catchInputError, InputError } from '../input-error.ts';
import { type Header, readHeader } from './header.ts';
import type { Input } from './input.ts';
import { withoutFence } from './pasted.ts';
import { readClean } from './read-clean.ts';
import { RowReader } from './row-reader.ts';
import { Scanner } from './scanner.ts';
import { headerInTitles } from './titles.ts';

/** @throws InputError, whatever is wrong with the bytes. */
export function readInput(bytes: Uint8Array, arena: Arena = new Arena()): Input {
  expectBytes('input', bytes);
  return readClean(bytes, arena) ?? readAnyForm(bytes, arena);
}

export function readAnyForm(bytes: Uint8Array, arena: Arena): Input {
  const text = withoutFence(decode(bytes));
  const input = headerInTitles(text) ?? catchInputError(() => readText(text, arena));
  if (input instanceof InputError) throw withEncodingAdvice(input, text);
  return input;
}

function readText(text: string, arena: Arena): Input {
  const scanner = new Scanner(text);
  const rows = new RowReader(scanner);
  const header = readHeader(scanner, rows);
  const { hours, gates, q } = header;
  const grid = { hours, gates, tolls: arena.int32('input.tolls', hours * gates) };
  if (rows.nextValue()) readHeaderLine(rows, grid, header);
  else readLines(scanner, rows, grid, header);
  if (!rows.nextRow()) return { grid, q };
  throw new InputError('extra-rows', scanner.place, quote(scanner.cell), `the end of the file after n = ${hours} rows`);
}

/** The header's line goes on, so it must hold every toll. */
function readHeaderLine(rows: RowReader, { tolls }: Grid, header: Header): void {
  const count = rows.readTolls(tolls, tolls.length);
  if (count === tolls.length) return;
  const wrongLength = rows.wrongLength(count, tolls.length, 'n * m');
  if (!rows.nextRow()) throw wrongLength;
  throw new InputError('bad-header', header.place, plural(count + 3, 'number'), 'the header "n m q" alone on its line');
}

function readLines(scanner: Scanner, rows: RowReader, { hours, gates, tolls }: Grid, header: Header): void {
  for (let hour = 0; hour < hours; hour++) {
    if (!rows.nextRow()) throw new InputError('missing-rows', scanner.place, plural(hour, 'row'), `n = ${hours}`);
    const count = rows.readTolls(tolls.subarray(hour * gates), gates);
    if (count === gates) continue;

    const wrongLength = rows.wrongLength(count, gates, 'm');
    if (hour > 0) throw wrongLength;
    let lines = 1;
    while (lines <= gates && rows.nextRow()) lines++;
    // Every toll on the one line under the header leaves no doubt either.
    if (count === tolls.length && lines === 1) return;
    if (count !== hours || lines !== gates) throw wrongLength;
    const found = `${lines} rows of ${count}`;
    throw new InputError('swapped-size', header.place, found, `n = ${hours} rows of m = ${gates}`);
  }
}
