/** Undoes what typing, copying and pasting do to the text of an input, wherever that leaves no doubt. */

/**
 * Marks that show as nothing. Two stay, and are refused: a soft hyphen may be what became of a minus,
 * and a right-to-left override shows digits in another order than they are stored in.
 */
const INVISIBLE = /[^\P{Default_Ignorable_Code_Point}\u00ad\u202e]+/gu;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const FULL_WIDTH_OFFSET = 0xfee0;
const CLOSING_FENCE = /[\r\n][ \t]*(`{3,9}|~{3,9})$/;

export function tidy(text: string): string {
  return withoutFence(/[^\t-~]/.test(text) ? inPlainCharacters(text) : text);
}

function inPlainCharacters(text: string): string {
  const narrow = text
    .replace(FULL_WIDTH, (character) => String.fromCharCode(character.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(/[\u2028\u2029]/g, '\n');
  // Between two digits, a mark may part two numbers or sit inside one.
  const isDigit = (at: number): boolean => narrow[at] >= '0' && narrow[at] <= '9';
  return narrow.replace(INVISIBLE, (marks, at: number) => (isDigit(at - 1) && isDigit(at + marks.length) ? marks : ''));
}

/** The line that opens a Markdown fence passes for a title, so only the one that closes it is in the way. */
function withoutFence(text: string): string {
  const trimmed = text.trimEnd();
  const fence = CLOSING_FENCE.exec(trimmed.slice(-40));
  return fence ? trimmed.slice(0, 1 - fence[0].length) : text;
}
