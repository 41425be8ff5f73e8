/** How `check` names sets and files in its lines. */
import { quoteForShell } from '../../../base/shell.ts';
import { someOf } from '../../../base/text.ts';
import { type Pairing, sidesOf } from '../../../outputs/pattern.ts';

export function headingOf(set: Pairing): string {
  return set.patterns.length === 0 ? 'Found no set of outputs' : `The set ${flagsOf(set)}`;
}

export function flagsOf({ patterns }: Pairing): string {
  return patterns.map((text) => `--pair ${quoteForShell(text)}`).join(' ');
}

export function rightSidesOf({ patterns }: Pairing): string {
  return someOf([...new Set(patterns.map((text) => sidesOf(text)[1]))]);
}
