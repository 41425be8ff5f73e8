/** How `check` names sets and files in its lines. */

import { quoteForShell } from '../../../base/shell.ts';
import type { Pairing } from '../../../outputs/pattern.ts';

const LISTED = 3;

export function headingOf(set: Pairing): string {
  return set.patterns.length === 0 ? 'Found no set of outputs' : `The set ${flagsOf(set)}`;
}

export function flagsOf({ patterns }: Pairing): string {
  return patterns.map((text) => `--pair ${quoteForShell(text)}`).join(' ');
}

export function someOf(paths: readonly string[]): string {
  return `${paths.slice(0, LISTED).join(', ')}${paths.length > LISTED ? ` and ${paths.length - LISTED} more` : ''}`;
}
