/** A set is the files of one shape, with at most one for each input. Nothing is passed over, and nothing is joined. */
import { groupBy } from '../base/group-by.ts';
import type { Entry, InputFile } from '../files/entry.ts';
import type { Match, Matcher } from './matcher.ts';

/** A path with more sets than this gets no mark, so the search stops at the next. */
export const MAX_SETS = 5;

export type Pairs = ReadonlyMap<InputFile, Entry>;

type Candidate = Match & { readonly file: Entry };

/**
 * Takes the largest set that `holdsOutputs`, and then the largest of the rest. A tie takes them all, so files that can
 * be read in two ways are judged in both. Beside a larger set, a single file is no set.
 */
export async function findSets(
  matcher: Matcher,
  files: readonly Entry[],
  holdsOutputs: (set: Pairs) => Promise<boolean>,
): Promise<Pairs[]> {
  const sets: Pairs[] = [];
  const smallest = Math.min(2, matcher.shortIds.size);
  let left = files.flatMap((file) => matcher.matchesOf(file.name).map((match): Candidate => ({ file, ...match })));
  while (sets.length <= MAX_SETS) {
    const bySize = [...groupBy(left, ({ shape }) => shape).values()].map(pairsOf).sort((a, b) => b.size - a.size);
    const largest: Pairs[] = [];
    for (const set of bySize) {
      const needed = largest.at(0)?.size ?? (sets.length > 0 ? smallest : 1);
      if (set.size < needed || sets.length + largest.length > MAX_SETS) break;
      if (!largest.some((other) => isWithin(set, other)) && (await holdsOutputs(set))) largest.push(set);
    }
    if (largest.length === 0) break;
    sets.push(...largest);
    const used = new Set(largest.flatMap((set) => [...set.values()]));
    left = left.filter(({ file }) => !used.has(file));
  }
  return sets;
}

/** Of `1.out` and `01.out`, one is left for a later set. */
function pairsOf(alike: readonly Candidate[]): Pairs {
  const pairs = new Map<InputFile, Entry>();
  const taken = new Set<Entry>();
  for (const { input, file } of alike) {
    if (pairs.has(input) || taken.has(file)) continue;
    pairs.set(input, file);
    taken.add(file);
  }
  return pairs;
}

export function isWithin(part: Pairs, whole: Pairs): boolean {
  return [...part].every(([input, file]) => whole.get(input) === file);
}
