/** Finds and reads the line `n m q`. */

import { plural, quote } from '../../base/text.ts';
import { InputError, type Place } from '../input-error.ts';
import { MAX_CELLS } from '../limits.ts';
import type { RowReader } from './row-reader.ts';
import type { Scanner } from './scanner.ts';
import { skipTitles, THE_HEADER } from './titles.ts';

export interface Header {
  readonly hours: number;
  readonly gates: number;
  readonly q: 0 | 1;
  readonly place: Place;
}

/** Leaves the scanner on `q`. */
export function readHeader(scanner: Scanner, rows: RowReader): Header {
  skipTitles(scanner, rows);
  const place = scanner.place;
  const fields: { value: number; text: string; place: Place }[] = [];
  do {
    const field = { value: rows.integer(), text: quote(scanner.cell), place: scanner.place };
    // The scanner cuts an endless number short, and its rest must not pass for the next field.
    if (fields.length < 2 && !Number.isSafeInteger(field.value)) {
      throw new InputError('size-out-of-range', field.place, field.text, `at most ${MAX_CELLS} cells`);
    }
    fields.push(field);
  } while (fields.length < 3 && rows.nextValue());
  if (fields.length === 1 && fields[0].value >= 2 && fields[0].value <= MAX_CELLS) {
    throw new InputError('answer-file', place, `the single number ${fields[0].text}`, THE_HEADER);
  }
  if (fields.length < 3) throw new InputError('bad-header', place, plural(fields.length, 'number'), THE_HEADER);

  const [n, m, q] = fields;
  if (n.value < 2) throw new InputError('size-out-of-range', n.place, n.text, `n >= 2 in ${THE_HEADER}`);
  if (m.value < 2) throw new InputError('size-out-of-range', m.place, m.text, `m >= 2 in ${THE_HEADER}`);
  if (n.value * m.value > MAX_CELLS) {
    throw new InputError('size-out-of-range', place, `${n.text} by ${m.text}`, `at most ${MAX_CELLS} cells`);
  }
  if (q.value !== 0 && q.value !== 1)
    throw new InputError('bad-header', q.place, q.text, `q = 0 or 1 in ${THE_HEADER}`);
  return { hours: n.value, gates: m.value, q: q.value, place };
}
