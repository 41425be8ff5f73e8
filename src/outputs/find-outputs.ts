/**
 * Finds the sets of outputs among some files. When in doubt, a file is judged: a needless failure shows the `--pair`
 * that avoids it, and a needless pass shows nothing. No step compares how well two sets fit.
 *
 * 1. Whose is this file? (owners.ts, and spell.ts for its pattern)
 * 2. Is it an output? (recognize.ts)
 * 3. Is it left aside? (left-aside.ts)
 * 4. Which patterns are one set? (sets.ts)
 */
import { groupBy } from '../base/group-by.ts';
import type { Entry } from '../files/entry.ts';
import type { Inputs } from '../files/find-inputs.ts';
import { whyIgnored } from '../files/naming.ts';
import { reportKeyOf } from '../pipeline/keys.ts';
import { findLeftAside } from './left-aside.ts';
import { findFamilies } from './owners.ts';
import { applyPattern, type Pattern } from './pattern.ts';
import { keepOutputs } from './recognize.ts';
import { joinIntoSets, type OutputSet } from './sets.ts';
import { pairsIn, spellFamilies } from './spell.ts';

/** A file that is in no set. */
export interface Stray {
  readonly file: Entry;
  readonly why: 'report' | 'not stated' | 'no output' | 'no input';
}

export interface Outputs {
  /** At least one is to be judged, if only one with no pattern and no output. */
  readonly sets: readonly OutputSet[];
  readonly strays: readonly Stray[];
}

type Tests = Pick<Inputs, 'files' | 'skipped'>;

/** If any patterns are `stated`, only step 4 is taken. */
export async function findOutputs(
  tests: Tests,
  files: readonly Entry[],
  stated: readonly Pattern[] = [],
  exclude: readonly string[] = [],
): Promise<Outputs> {
  const filter = exclude.length > 0 ? (await import('../files/globs.ts')).globFilter([], exclude) : undefined;
  const eligible = files.filter((file) => !file.reason && !whyIgnored(file.name) && !filter?.(file));
  const byName = new Map(eligible.map((file) => [file.name, file]));
  if (stated.length > 0) {
    const sets = joinIntoSets(stated.map((pattern) => applyPattern(pattern, tests.files, byName)));
    return { sets, strays: straysOf(files, sets, () => 'not stated') };
  }

  // An input that a glob left out still owns its outputs.
  const found = findFamilies([...tests.files, ...tests.skipped], byName);
  const families = spellFamilies(found, tests.files, byName);
  const outputs = await keepOutputs(families);
  const reasons = findLeftAside(outputs, tests.files.length);
  const sets: OutputSet[] = [];
  for (const [passedOver, alike] of groupBy(outputs, (family) => reasons.get(family))) {
    // A family is joined first, so that its files stay together.
    const joined = joinIntoSets(alike.flatMap(({ pairings }) => joinIntoSets(pairings)));
    for (const set of joined) sets.push({ ...set, passedOver });
  }
  if (sets.length === 0) sets.push({ patterns: [], outputs: new Map() });
  sets.sort((one, other) => Number(!!one.passedOver) - Number(!!other.passedOver));

  const owned = new Set(families.flatMap(pairsIn).map(([, file]) => file));
  return { sets, strays: straysOf(files, sets, (file) => (owned.has(file) ? 'no output' : 'no input')) };
}

function straysOf(files: readonly Entry[], sets: readonly OutputSet[], whyOf: (file: Entry) => Stray['why']): Stray[] {
  const used = new Set(sets.flatMap(({ outputs }) => [...outputs.values()]));
  const strays = files.filter((file) => !used.has(file));
  return strays.map((file) => ({ file, why: file.name.endsWith(reportKeyOf('')) ? 'report' : whyOf(file) }));
}
