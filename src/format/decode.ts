/** From a file's bytes to its text: UTF-8, or UTF-16 if a byte-order mark says so. */
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { refuseForeign } from './file-types.ts';
import { fileTooLarge, InputError, START } from './input-error.ts';
import { MAX_FILE_BYTES } from './limits.ts';

/** What stands in the text for bytes that could not be decoded. It is no digit and no blank, so no number holds it. */
export const UNDECODED = '\ufffd';
export const SAVE_AS_UTF8 = 'save the file as UTF-8';

/** The text of a file, without its byte-order mark or a final Ctrl-Z. @throws InputError */
export function decode(bytes: Uint8Array): string {
  const text = decodeEvenIfBinary(bytes);
  if (!text.slice(0, 512).includes('\0')) return text;
  throw new InputError('not-text', START, 'binary data or an unknown encoding', `plain text; ${SAVE_AS_UTF8}`);
}

/** The same, but zero bytes are let through. @throws InputError */
export function decodeEvenIfBinary(bytes: Uint8Array): string {
  if (bytes.length > MAX_FILE_BYTES) throw fileTooLarge();
  refuseForeign(bytes);
  const text = legacyHookDecode(bytes);
  const trimmed = text.trimEnd();
  return trimmed.endsWith('\x1a') ? trimmed.slice(0, -1) : text;
}

/** A refusal of `text`, with the remedy added if its encoding may be the cause. */
export function withEncodingAdvice(error: InputError, text: string): InputError {
  if (!text.includes(UNDECODED)) return error;
  const expected = `${error.expected}; some bytes cannot be decoded, so ${SAVE_AS_UTF8}`;
  return new InputError(error.code, error, error.found, expected);
}
