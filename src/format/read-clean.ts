/**
 * The reader's fast path: a file as a program prints it, read from its bytes four digits at a time.
 * It explains nothing. At the first surprise it gives up, and the general reader starts over.
 */
import type { Arena } from '../solver/arena.ts';
import type { Input } from './input.ts';
import { MAX_CELLS, MAX_TOLL } from './limits.ts';

const LF = 10;
const CR = 13;
const SPACE = 32;
const HYPHEN = 45;
const FOUR_ZEROS = 0x30303030;
const LONGEST_HEADER = 20;
/** A toll and its separator, and a spare byte for the ends of rows. */
const MAX_BYTES_PER_CELL = 10;
/** Zeros after the text, so that a word can be read at its very end. */
const PADDING = 16;

export function readClean(bytes: Uint8Array, arena: Arena): Input | undefined {
  const header = /^(\d+) (\d+) ([01]) ?\r?\n/.exec(String.fromCharCode(...bytes.subarray(0, LONGEST_HEADER)));
  if (!header) return undefined;
  const hours = Number(header[1]);
  const gates = Number(header[2]);
  const cells = hours * gates;
  if (hours < 2 || gates < 2 || cells > MAX_CELLS) return undefined;
  if (bytes.length < 2 * cells || bytes.length > LONGEST_HEADER + MAX_BYTES_PER_CELL * cells) return undefined;

  const text = arena.bytes('input.text', bytes.length + PADDING);
  text.set(bytes);
  text.fill(0, bytes.length);
  const words = new DataView(text.buffer, 0, text.length);
  const tolls = arena.float64('input.tolls', cells);
  let at = header[0].length;
  for (let row = 0; row < cells; row += gates) {
    at = readRow(words, at, tolls, row, row + gates - 1);
    if (at < 0) return undefined;
    if (text[at] === SPACE) at++;
    if (text[at] === CR) at++;
    if (text[at] === LF) at++;
    else if (at < bytes.length) return undefined;
  }
  return at === bytes.length ? { grid: { hours, gates, tolls }, q: header[3] === '1' ? 1 : 0 } : undefined;
}

/** Reads `tolls[first .. last]`. Returns the offset after the last digit, or -1. */
function readRow(words: DataView, start: number, tolls: Float64Array, first: number, last: number): number {
  let at = start;
  for (let cell = first; ; cell++) {
    // The sign is arithmetic, not a branch: on random tolls a branch is guessed wrong half the time.
    const minus = ((words.getUint8(at) ^ HYPHEN) - 1) >>> 31;
    at += minus;
    const word = words.getInt32(at, true) ^ FOUR_ZEROS;
    let size: number;
    if (nonDigits(word) === 0) {
      const next = words.getInt32(at + 4, true) ^ FOUR_ZEROS;
      if (nonDigits(next) === 0) return -1;
      const bits = digitBits(next);
      // Shift the eight bytes up until the last digit is the last byte. Two steps, as a shift by 32 is none.
      const high = (word << 1) << (31 - bits);
      const low = ((next << 1) << (31 - bits)) | (word >>> bits);
      size = fourDigits(high) * 10_000 + fourDigits(low);
      if (size > MAX_TOLL) return -1;
      at += 4 + (bits >> 3);
    } else if ((nonDigits(word) & 0x8080) === 0x8000) {
      size = word & 0xff;
      at++;
    } else {
      const bits = digitBits(word);
      if (bits === 0) return -1;
      size = fourDigits(word << (32 - bits));
      at += bits >> 3;
    }
    tolls[cell] = (size ^ -minus) + minus;
    if (cell === last) return at;
    if (words.getUint8(at++) !== SPACE) return -1;
  }
}

/** The top bit of each byte that is over 9. Exact up to the first such byte, which is all we use. */
function nonDigits(word: number): number {
  return ((word + 0x76767676) | word) & 0x80808080;
}

/** Eight times the number of digits before the first other byte, which the word must have. */
function digitBits(word: number): number {
  const marks = nonDigits(word);
  return 24 - Math.clz32(marks & (0 - marks));
}

/** The number whose digits are the four bytes of the word, the lowest byte first. */
function fourDigits(word: number): number {
  // Each product adds 10, or 100, times a field to the field above it.
  const pairs = (Math.imul(word, (10 << 8) + 1) >> 8) & 0x00ff00ff;
  return Math.imul(pairs, (100 << 16) + 1) >> 16;
}
