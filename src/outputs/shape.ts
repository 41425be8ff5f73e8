/**
 * A shape is the name of a file with a `*` for its input's name, and without the folders of its input's groups. As an
 * output of `secret/1.in`, `ann/secret/my_1.out` has the shape `ann/my_*.out`.
 */
import { EXTENSION, keyOf, wordsOf } from '../files/naming.ts';

/** What tools save beside an output. A gap in this list gives a needless failure, and never a pass. */
const LOG = /^((std)?err(ors?)?|logs?|times?|timing|mem(ory)?|exit(code)?|rc|status|verdict|score|desc|hint)$/;

/** The words around the input's name. Folders above it, the extension and words such as `out` do not count. */
export function addedWordsOf(shape: string): string[] {
  const fromName = shape.slice(shape.lastIndexOf('/', shape.indexOf('*')) + 1);
  return keyOf(fromName.replace(EXTENSION, '')).flatMap((part) => part.split(' '));
}

export function endingOf(shape: string): string {
  return shape.slice(shape.lastIndexOf('*') + 1).toLowerCase();
}

/** The last word decides: `*.log` and `logs/*.txt` are logs, but `log/*.out` is not. */
export function isLog(shape: string): boolean {
  return LOG.test(shape.split('/').flatMap(wordsOf).at(-1) ?? '');
}
