/** A name as its words and numbers, and the words that tell one input from the others. */
import { INPUT, WORD, withoutFormat } from '../files/naming.ts';

/** It stands in a name from `start` to just before `end`. */
export interface Word {
  /** In lower case, and without leading zeros. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export function wordsIn(name: string): Word[] {
  return Array.from(name.matchAll(WORD), ({ 0: spelling, index }) => {
    const text = spelling.replace(/^0+(?=\d)/, '');
    const end = index + spelling.length;
    return { text: text.normalize().toLowerCase(), start: end - text.length, end };
  });
}

export function isNumber(word: string): boolean {
  return /^\d/.test(word);
}

/** Each name less the words such as `in` and `txt`, and less what all the names share, unless that is all of one. */
export function idsOf(names: readonly string[]): Word[][] {
  let ids = names.map((name) => wordsIn(withoutFormat(name)).filter(({ text }) => !INPUT.test(text)));
  for (const { text } of ids.at(0) ?? []) {
    if (isNumber(text) || !ids.every((id) => id.some((word) => word.text === text))) continue;
    const shorter = ids.map((id) => id.filter((word) => word.text !== text));
    if (shorter.every((id) => id.length > 0)) ids = shorter;
  }
  // A number is shared only in its place: `1-1`, `1-2` and `2-1` all need their 1.
  const isSharedAt = (end: 0 | -1): boolean =>
    ids.length > 0 && ids.every((id) => id.length > 1 && id.at(end)?.text === ids[0].at(end)?.text);
  while (isSharedAt(0)) ids = ids.map((id) => id.slice(1));
  while (isSharedAt(-1)) ids = ids.map((id) => id.slice(0, -1));
  return ids;
}
