/**
 * Windows shells leave `*` and `?` in a path to the program. No file there can have either in its name, and they are
 * the only wildcards. This is in the bundle that a judge copies alone, so it uses no glob library.
 */
import { lstatSync, readdirSync } from 'node:fs';
import { orUndefined } from '../base/blame.ts';

/** The first name with a wildcard, and what lies before and after it. The `?` of a long path's `\\?\` is none. */
const FIRST_WILDCARD = /^(.*?)(?!(?<=^\\\\)\?\\)([^\\/:]*[*?][^\\/]*)(.*)$/;

/** A token of `parseArgs`. */
interface Token {
  readonly kind: string;
  readonly value?: string;
}

/** The arguments that are neither options nor their values. On Windows, those before `--` are expanded. */
export function positionalsOf(tokens: readonly Token[]): string[] {
  let expands = process.platform === 'win32';
  return tokens.flatMap(({ kind, value = '' }) => {
    if (kind === 'option-terminator') expands = false;
    if (kind !== 'positional') return [];
    const matches = expands ? pathsMatching(value) : [];
    // As in a Unix shell, a pattern with no match stays, and is reported as a missing file.
    return matches.length > 0 ? matches : [value];
  });
}

/** In order, whatever their case. A name that starts with a dot matches only if the pattern's does. */
function pathsMatching(pattern: string): string[] {
  const parts = FIRST_WILDCARD.exec(pattern);
  if (!parts) return orUndefined(() => lstatSync(pattern)) ? [pattern] : [];
  const [, folder, wildcard, rest] = parts;
  const source = wildcard.replace(/[$()+.[\]^{|}]/g, '\\$&').replace(/[*?]/g, (mark) => (mark === '*' ? '.*' : '.'));
  const matcher = new RegExp(`^${wildcard.startsWith('.') ? '' : '(?!\\.)'}${source}$`, 'i');
  const names = (orUndefined(() => readdirSync(folder || '.')) ?? []).filter((name) => matcher.test(name));
  return names.sort().flatMap((name) => pathsMatching(folder + name + rest));
}
