/** From a file's bytes to its text: the one place that knows about encodings. */
import { marksOf, refuseForeign } from './file-types.ts';
import { fileTooLarge, InputError, START } from './input-error.ts';
import { MAX_FILE_BYTES } from './limits.ts';

/** The text of a file, without its byte-order mark or a final Ctrl-Z. */
export function decode(bytes: Uint8Array): string {
  if (bytes.length > MAX_FILE_BYTES) throw fileTooLarge();
  const head = marksOf(bytes);
  refuseForeign(head);
  const text = toText(bytes, head);
  if (text.slice(0, 512).includes('\0')) throw new InputError('not-text', START, 'binary data', 'plain text');
  const trimmed = text.trimEnd();
  return trimmed.endsWith('\x1a') ? trimmed.slice(0, -1) : text;
}

function toText(bytes: Uint8Array, head: string): string {
  // With no mark, UTF-16 shows in the zero byte beside each ASCII character.
  if (/^(\xff\xfe|[^\0]\0[^\0]\0)/.test(head)) return new TextDecoder('utf-16le').decode(bytes);
  if (/^(\xfe\xff|\0[^\0]\0[^\0])/.test(head)) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch (error) {
    // By its name, since a test runner may give this code a TypeError of another realm.
    if ((error as Error).name !== 'TypeError') throw error;
    // A legacy code page. Which one does not matter: all agree on digits and the no-break space.
    return new TextDecoder(head.startsWith('\xef\xbb\xbf') ? 'utf-8' : 'latin1').decode(bytes);
  }
}
