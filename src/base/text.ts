/** Words and users' text, made fit for a one-line message. */

const QUOTED_LENGTH = 24;
/** How many names of a list a line shows. */
const LISTED = 3;

/** Spells out control characters, line breaks and invisible marks, which could forge or hide output. */
export function printable(text: string): string {
  return text.replace(/[^ -~]/gu, (character) =>
    /[\p{C}\p{Z}]/u.test(character) ? `\\u{${character.codePointAt(0)?.toString(16)}}` : character,
  );
}

/** A short, printable excerpt in quotes. */
export function quote(text: string): string {
  return `"${printable(text.slice(0, QUOTED_LENGTH))}${text.length > QUOTED_LENGTH ? '...' : ''}"`;
}

/** The first few, and the count of the rest. */
export function someOf(names: readonly string[]): string {
  return `${names.slice(0, LISTED).join(', ')}${names.length > LISTED ? ` and ${names.length - LISTED} more` : ''}`;
}

/** The same for what takes a line each. `rest` gives the one that stands for all the others. */
export function fewOf<T>(items: readonly T[], rest: (count: number) => T): readonly T[] {
  return items.length > LISTED + 1 ? [...items.slice(0, LISTED), rest(items.length - LISTED)] : items;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
