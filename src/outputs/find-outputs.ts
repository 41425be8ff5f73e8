/**
 * Finds the sets of outputs among some files. When in doubt, a file is judged: a needless failure shows the `--pair`
 * that avoids it, and a needless pass shows nothing. No step compares how well two sets fit.
 *
 * 1. Whose is this file? (owners.ts, and spell.ts for its pattern)
 * 2. Is it an output? (recognize.ts)
 * 3. Is it left aside? (left-aside.ts)
 * 4. Which patterns are one set? (sets.ts)
 *
 * docs/finding-outputs.md defines the terms, and takes one example through every step. Read it first.
 */
import { groupBy } from '../base/group-by.ts';
import { ANY_ARCHIVE, type Entry } from '../files/entry.ts';
import type { Inputs } from '../files/find-inputs.ts';
import { whyIgnored } from '../files/naming.ts';
import { reportKeyOf } from '../pipeline/keys.ts';
import { besideAnyOf } from './doubts.ts';
import { findLeftAside } from './left-aside.ts';
import { findFamilies } from './owners.ts';
import { applyPattern, type Pairing, type Pattern } from './pattern.ts';
import { keepOutputs } from './recognize.ts';
import { joinIntoSets, type OutputSet } from './sets.ts';
import { logKindOf } from './shape.ts';
import { pairsIn, type SpeltFamily, spellFamilies } from './spell.ts';

/** A file that is in no set. A `contestant` is an archive or an empty folder that may be one. */
export interface Stray {
  readonly file: Entry;
  readonly why: 'report' | 'log' | 'empty folder' | 'contestant' | 'not stated' | 'no output' | 'no input';
}

export interface Outputs {
  /** At least one is to be judged, if only one with no pattern and no output. */
  readonly sets: readonly OutputSet[];
  readonly strays: readonly Stray[];
  /** The strays that are `no output`, as the sets that they would make. */
  readonly otherText: readonly Pairing[];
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
    return { sets, strays: straysOf(files, sets, (file) => byNameOf(file) ?? 'not stated'), otherText: [] };
  }

  // An input that a glob left out still owns its outputs.
  const found = findFamilies([...tests.files, ...tests.skipped], byName);
  const families = spellFamilies(found, tests.files, byName);
  const outputs = await keepOutputs(families);
  const reasons = findLeftAside(outputs, tests.files.length);
  const sets: OutputSet[] = [];
  for (const [passedOver, alike] of groupBy(outputs, (family) => reasons.get(family))) {
    for (const set of setsOf(alike)) sets.push({ ...set, passedOver });
  }
  if (sets.length === 0) sets.push({ patterns: [], outputs: new Map() });
  sets.sort((one, other) => Number(!!one.passedOver) - Number(!!other.passedOver));

  const familyOf = new Map(families.flatMap((family) => pairsIn(family).map(([, file]) => [file, family])));
  const isBesideSet = besideAnyOf(sets);
  const strays = straysOf(files, sets, (file) => {
    const mayBeContestant = file.reason === 'empty-folder' ? isBesideSet(file) : ANY_ARCHIVE.test(file.name);
    if (mayBeContestant && !filter?.(file)) return 'contestant';
    const family = familyOf.get(file);
    return byNameOf(file) ?? (family ? (logKindOf(family.shape) ? 'log' : 'no output') : 'no input');
  });
  const texts = new Set(strays.flatMap(({ file, why }) => (why === 'no output' && familyOf.get(file)) || []));
  return { sets, strays, otherText: setsOf([...texts]) };
}

/** A family is joined first, so that its files stay together. */
function setsOf(families: readonly SpeltFamily[]): Pairing[] {
  return joinIntoSets(families.flatMap(({ pairings }) => joinIntoSets(pairings)));
}

function straysOf(files: readonly Entry[], sets: readonly OutputSet[], whyOf: (file: Entry) => Stray['why']): Stray[] {
  const used = new Set(sets.flatMap(({ outputs }) => [...outputs.values()]));
  return files.filter((file) => !used.has(file)).map((file) => ({ file, why: whyOf(file) }));
}

function byNameOf({ name, reason }: Entry): Stray['why'] | undefined {
  if (reason === 'empty-folder') return 'empty folder';
  if (name.endsWith(reportKeyOf(''))) return 'report';
  return logKindOf(name) ? 'log' : undefined;
}
