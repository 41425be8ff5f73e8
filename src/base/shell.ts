/** Arguments that a message shows for the user to paste. */
import { printable } from './text.ts';

/** A leading dash would pass for a flag. */
export function asPath(path: string): string {
  return path.replace(/^-/, './-');
}

export function quoteForShell(word: string): string {
  if (process.platform === 'win32') {
    return /^[\w+./:\\-]+$/.test(word) ? word : `"${word.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`;
  }
  if (/^[\w+,./:@-][\w+,./:=@-]*$/.test(word)) return word;
  if (printable(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  // A character that cannot be shown is spelt by its bytes, which bash and zsh read back.
  const spell = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '\\x$&');
  return `$'${word.replace(/[^ -~]|['\\]/gu, spell)}'`;
}
