import { decode, SAVE_AS_UTF8, UNDECODED } from '../format/decode.ts';
import { unpack } from '../format/input/unpack.ts';
import { InputError, START } from '../format/input-error.ts';

/** A user's file of which every character counts, such as JSON. It may be gzipped. @throws InputError */
export function textOf(bytes: Uint8Array): string {
  const text = decode(unpack(bytes));
  if (!text.includes(UNDECODED)) return text;
  throw new InputError('not-text', START, 'bytes that cannot be decoded', `plain text; ${SAVE_AS_UTF8}`);
}
