import { quote } from '../base/text.ts';
import { LF } from '../format/ascii.ts';
import { readInput } from '../format/input/read-input.ts';
import { writeInput } from '../format/input/write-input.ts';
import { InputError, type Place, START } from '../format/input-error.ts';
import { JUDGE_MAX_CELLS, JUDGE_MAX_SIDE } from '../format/limits.ts';

const NAMES = new Map([
  ['', 'the end of the file'],
  ['\n', 'a line feed'],
  ['\r', 'a carriage return'],
  ['\t', 'a tab'],
  [' ', 'a space'],
  ['\ufeff', 'a byte-order mark'],
  ['\ufffd', 'a byte that is not UTF-8'],
]);

/**
 * Holds a file to the statement exactly: its limits, plain integers, one space between them, and a
 * line feed after every line.
 *
 * @throws InputError
 */
export function validateBytes(bytes: Uint8Array): void {
  validateTest(bytes);
}

/** With `q`, the test must also be of that half of the statement. @throws InputError */
export function validateTest(bytes: Uint8Array, q?: 0 | 1): void {
  // A grid has one exact spelling, so the first byte that differs from it is the first mistake.
  const input = readInput(bytes);
  const exact = writeInput(input);
  let at = 0;
  while (at < exact.length && bytes[at] === exact[at]) at++;
  if (at < exact.length || at < bytes.length) {
    throw new InputError('bad-layout', placeOf(exact, at), nameAt(bytes, at), nameAt(exact, at));
  }

  const { hours, gates } = input.grid;
  if (Math.max(hours, gates) > JUDGE_MAX_SIDE || hours * gates > JUDGE_MAX_CELLS) {
    const limits = `n, m <= ${JUDGE_MAX_SIDE} and n * m <= ${JUDGE_MAX_CELLS}`;
    throw new InputError('size-out-of-range', START, `n = ${hours} and m = ${gates}`, limits);
  }
  if (q !== undefined && input.q !== q) {
    throw new InputError('bad-header', placeOf(bytes, bytes.indexOf(LF) - 1), `q = ${input.q}`, `q = ${q}`);
  }
}

function placeOf(text: Uint8Array, at: number): Place {
  const before = text.subarray(0, at);
  return { line: before.reduce((lines, byte) => lines + Number(byte === LF), 1), column: at - before.lastIndexOf(LF) };
}

function nameAt(text: Uint8Array, at: number): string {
  const [character = ''] = new TextDecoder('utf-8', { ignoreBOM: true }).decode(text.subarray(at, at + 4));
  return NAMES.get(character) ?? quote(character);
}
