/**
 * A shape is the name of a file with a `*` for its input's name, and without the folders of its input's groups. As an
 * output of `secret/1.in`, `ann/secret/my_1.out` has the shape `ann/my_*.out`.
 */
import { EXTENSION, keyWordsOf, type Word, wordsOf } from '../files/naming.ts';

/** What tools save beside an output. A gap in these lists gives a needless failure, and never a pass. */
const LOG = /^((std)?err(ors?)?|logs?|times?|timing|mem(ory)?|exit(code)?|rc|status|verdict|score|desc|hint)$/;
/** These could also name a run, as in `1_debug.txt`, so they count only at the very end. */
const SIDE_FILE = /^(diff|done|ms|code|rss|ret|debug|dbg|returncode|exitstatus|valgrind)$/;

/** A `log folder` only ends in a word for logs, as `exec_time/` and `low_memory/` do. */
export type LogKind = 'side file' | 'log folder' | 'log';

/** The words around the input's name. Folders above it, the extension and words such as `out` do not count. */
export function addedWordsOf(shape: string): Word[] {
  const start = shape.lastIndexOf('/', shape.indexOf('*')) + 1;
  const words = keyWordsOf(shape.replace(EXTENSION, '')).flat();
  return words.filter((word) => word.start >= start);
}

/** Shapes are of one kind if they end alike after the input's name, or if they differ only in the words that they add. */
export function kindsOf(shape: string): string[] {
  let blanked = shape;
  for (const { start, end } of addedWordsOf(shape)) {
    blanked = blanked.slice(0, start) + '\0'.repeat(end - start) + blanked.slice(end);
  }
  return [shape.slice(shape.lastIndexOf('*') + 1).toLowerCase(), blanked.replace(/\0([-_. \0]*\0)?/g, '\0')];
}

/** The last word decides: `*.log` and `logs/*.txt` are logs, but `log/*.out` is not. */
export function logKindOf(shape: string): LogKind | undefined {
  const parts = shape.split('/').map(wordsOf);
  const words = parts.findLast((part) => part.length > 0) ?? [];
  const last = words.at(-1) ?? '';
  if (LOG.test(last)) return words === parts.at(-1) || words.length === 1 ? 'log' : 'log folder';
  return SIDE_FILE.test(last) && shape.toLowerCase().endsWith(last) ? 'side file' : undefined;
}
