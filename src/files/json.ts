import { decode } from '../format/decode.ts';
import { unpack } from '../format/input/unpack.ts';

/** The text of a user's file, decoded as an input is: a byte-order mark, UTF-16 or gzip does no harm. */
export function textOf(bytes: Uint8Array): string {
  return decode(unpack(bytes));
}

/** @throws InputError or SyntaxError */
export function parseJson(bytes: Uint8Array): unknown {
  return JSON.parse(textOf(bytes));
}
