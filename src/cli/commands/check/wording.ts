/** How `check` names sets and files in its lines. */

import { quoteForShell } from '../../../base/shell.ts';
import type { Pairing } from '../../../outputs/pattern.ts';

export function headingOf(set: Pairing): string {
  return set.patterns.length === 0 ? 'Found no set of outputs' : `The set ${flagsOf(set)}`;
}

export function flagsOf({ patterns }: Pairing): string {
  return patterns.map((text) => `--pair ${quoteForShell(text)}`).join(' ');
}
