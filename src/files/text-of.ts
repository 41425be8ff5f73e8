import { decode } from '../format/decode.ts';
import { unpack } from '../format/input/unpack.ts';

/** A user's file, decoded as an input is: a byte-order mark, UTF-16 or gzip does no harm. @throws InputError */
export function textOf(bytes: Uint8Array): string {
  return decode(unpack(bytes));
}
