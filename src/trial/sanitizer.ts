/** Finds a sanitizer's report in a program's standard error. UBSan prints one and lets the program go on. */
import type { Readable } from 'node:stream';

/** As in `sol.cpp:85:14: runtime error: ...` and `==7==ERROR: AddressSanitizer: ...`. */
const MARK = /(:\d+|[>)]): runtime error: |(ERROR|WARNING): \w+Sanitizer: /;
/** Debug output that lacks a line end stands before the report, on its first line. */
const MAX_BEFORE_MARK = 200;
const MAX_LENGTH = 16 * 1024;

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's codes start with one
const COLOUR = /\x1b\[[\d;]*m/g;

/** A sanitizer that is told to use colours puts their codes within its marks. */
export function withoutColours(text: string): string {
  return text.replace(COLOUR, '');
}

/** Whether this is the line on which a sanitizer says why it ends the program. */
export function isSanitizerError(line: string): boolean {
  return /ERROR: \w+Sanitizer: /.test(line);
}

/** Gives the text from the first line of the first report on, however much debug output comes before or after. */
export function keepSanitizerReport(stream: Readable): () => string | undefined {
  let text = '';
  let isFound = false;
  stream.on('data', (chunk: Buffer) => {
    if (text.length < MAX_LENGTH) text = withoutColours(text + chunk.toString());
    if (isFound) return;
    const mark = text.search(MARK);
    isFound = mark >= 0;
    const end = isFound ? mark : text.length;
    text = text.slice(Math.max(text.lastIndexOf('\n', end) + 1, end - MAX_BEFORE_MARK));
  });
  return () => (isFound ? text.slice(0, MAX_LENGTH) : undefined);
}
