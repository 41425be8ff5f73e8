/**
 * Names are compared letter by letter, with a number as one letter. Case, punctuation and words such as `in` and `out`
 * do not count. So `MY-aut1.out` contains `aut_1.in`, and `aut11.out` does not.
 */
import { keyWordsOf, type Span } from '../../files/naming.ts';

interface Letter extends Span {
  readonly text: string;
  readonly startsWord: boolean;
}

/** The name of a file or folder, or a stretch of one. Two are the same if their `text` is. */
export interface Part extends Span {
  readonly text: string;
  readonly letters: readonly Letter[];
}

/** At the start of a file's name, this is a word of its own even in `testbig.out`. */
const SAYS_TEST = /(?<=^|\/)(input|test_?)?(case)?(?=[^/]*$)/i;

/** The file's name, and then its folders from the innermost. A part with no letter that counts is left out. */
export function partsOf(name: string, kept: ReadonlySet<string>): Part[] {
  const prefix = SAYS_TEST.exec(name);
  const afterPrefix = prefix && prefix.index + prefix[0].length;
  return keyWordsOf(name, kept).map((words) => {
    const letters: Letter[] = [];
    for (const word of words) {
      let start = word.start;
      for (const spelling of name.slice(start, word.end).match(/\d+|\p{L}\p{M}*/gu) ?? []) {
        const text = spelling.normalize().toLowerCase();
        letters.push({
          text,
          start,
          end: start + spelling.length,
          startsWord: start === word.start || start === afterPrefix,
        });
        start += spelling.length;
      }
    }
    return partOf(letters);
  });
}

/** The same without what an output may leave out of its input's name: `1.vys` answers `test1.vst`. */
export function barePartsOf(name: string, kept: ReadonlySet<string>): Part[] {
  return partsOf(withoutTestWord(withoutExtension(name)), kept);
}

/** One with a digit stays, since it tells `task.i1` from `task.i2`. */
export function withoutExtension(name: string): string {
  return name.replace(/\.[a-z]+$/i, '');
}

/** Leaves the rest of the name in its place. */
export function withoutTestWord(name: string): string {
  return name.replace(SAYS_TEST, (text) => '-'.repeat(text.length));
}

/** `letters` must not be empty. */
export function partOf(letters: readonly Letter[]): Part {
  const text = letters.map((letter) => letter.text).join(' ');
  return { text, letters, start: letters[0].start, end: letters[letters.length - 1].end };
}
