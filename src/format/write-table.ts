/** The judge's format as bytes, written four digits at a time. */
import type { Arena } from '../solver/arena.ts';
import type { Grid } from '../solver/grid.ts';
import { HYPHEN, LF, SPACE, ZERO } from './ascii.ts';

const FOUR_ZEROS = 0x30303030;
/** A sign, the 16 digits of any safe integer, and a separator. */
const MAX_BYTES_PER_CELL = 18;
/** V8's first compiler takes a word near the end of a view for out of bounds, and gives up on the function. */
const MARGIN = 16;

/**
 * A first line and a line for each hour. The result lives in `arena`.
 *
 * It writes from the end to the start, so that eight digits can be stored before their zeros are counted.
 */
export function writeTable(firstLine: string, { gates, tolls }: Grid<Float64Array>, arena: Arena): Uint8Array {
  const text = arena.bytes('output.text', firstLine.length + MAX_BYTES_PER_CELL * tolls.length + MARGIN);
  const words = new DataView(text.buffer, 0, text.length);
  let at = text.length - MARGIN;
  for (let row = tolls.length - gates; row >= 0; row -= gates) at = writeRow(words, at, tolls, row, row + gates - 1);
  at -= firstLine.length;
  text.set(new TextEncoder().encode(firstLine), at);
  return text.subarray(at, -MARGIN);
}

/** Writes `tolls[first .. last]` as a line that ends at `end`, and returns where it starts. */
function writeRow(words: DataView, end: number, tolls: Float64Array, first: number, last: number): number {
  let at = end;
  for (let cell = last; cell >= first; cell--) {
    words.setUint8(--at, SPACE);
    const toll = tolls[cell];
    if (toll === 0) {
      words.setUint8(--at, ZERO);
      continue;
    }
    let size = Math.abs(toll);
    if (size >= 1e8) {
      const high = Math.floor(size / 1e8);
      writeEightDigits(words, at, (size - high * 1e8) | 0);
      at -= 8;
      size = high;
    }
    at -= writeEightDigits(words, at, size | 0);
    words.setUint8(at - 1, HYPHEN);
    at -= +(toll < 0);
  }
  words.setUint8(end - 1, LF);
  return at;
}

/** Stores a number below 10^8 just before `end`, padded with zeros. Returns its length without them. */
function writeEightDigits(words: DataView, end: number, size: number): number {
  const upper = (size / 10_000) | 0;
  const high = digitsOf(upper);
  const low = digitsOf(size - Math.imul(upper, 10_000));
  words.setInt32(end - 8, high | FOUR_ZEROS);
  words.setInt32(end - 4, low | FOUR_ZEROS);
  const highZeros = Math.clz32(high) >> 3;
  return 8 - highZeros - (highZeros >> 2) * (Math.clz32(low) >> 3);
}

/** The four digits of a number below 10,000 as the bytes of a word, the first in the highest byte. */
function digitsOf(size: number): number {
  // Multiplying by 5243 / 2^19 divides by 100, and by 103 / 2^10 divides both halves by 10.
  const hundreds = Math.imul(size, 5243) >> 19;
  const pairs = (hundreds << 16) | (size - Math.imul(hundreds, 100));
  const tens = (Math.imul(pairs, 103) >> 10) & 0x000f000f;
  return (tens << 8) | (pairs - Math.imul(tens, 10));
}
