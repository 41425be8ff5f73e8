/**
 * Sorts the files of one path into sets of outputs, and strays. Every file ends up as one or the other, so a name that
 * is matched badly leaves a stray in doubt. That costs the mark, but cannot give a wrong one.
 *
 * 1. Rule out what its name shows to be no output. (kinds.ts)
 * 2. Pair the rest with the inputs: by `--pair` (pattern.ts), or else by their shapes. (matcher.ts, sets.ts)
 * 3. Ask of each file that is left whether it could be an output.
 */
import type { Entry, InputFile } from '../files/entry.ts';
import { openableKindOf } from '../files/kind.ts';
import { withArchivesOpened } from '../files/list-files.ts';
import { kindByContents, LOG, ruledOutByName } from './kinds.ts';
import type { Matcher } from './matcher.ts';
import { type OutputSet, type Pattern, setsOfPatterns } from './pattern.ts';
import { findSets, type Pairs } from './sets.ts';
import { spell } from './spell.ts';

const EXCLUDED = 'it or its input is excluded';

/** An `archive` can be opened, and holds what could be an output. What is `packed` cannot be looked into. */
export type Doubt = 'answer' | 'archive' | 'packed' | 'unreadable';

/** A file in no set. Either it could be an output, or `why` says what else it is. */
export type Stray = { readonly file: Entry } & ({ readonly doubt: Doubt } | { readonly why: string });

export type FoundOutputs = { readonly sets: readonly OutputSet[]; readonly strays: readonly Stray[] };

export interface Search {
  /** Those to judge. The matcher also knows those that a glob left out, which still own their outputs. */
  readonly inputs: ReadonlySet<InputFile>;
  readonly matcher: Matcher;
  /** How many of them are no broken tests. */
  readonly soundCount: number;
  isExcluded(file: Entry): boolean;
}

/** Only a folder or an archive that cannot be listed leaves a doubt, as it may hold what was stated. */
export function takeStated(files: readonly Entry[], search: Search, stated: readonly Pattern[]): FoundOutputs {
  const eligible = files.filter((file) => !file.reason && !search.isExcluded(file));
  const sets = setsOfPatterns(stated, search.inputs, new Map(eligible.map((file) => [file.name, file])));
  const strays = filesOutside(sets, files).map((file): Stray => {
    if (search.isExcluded(file)) return { file, why: EXCLUDED };
    return file.reason === 'unlisted' ? { file, doubt: 'unreadable' } : { file, why: '--pair leaves it out' };
  });
  return { sets, strays };
}

/** `isAnswered` says that every input has an output already, as it may when `files` are the members of an archive. */
export async function findOutputs(files: readonly Entry[], search: Search, isAnswered = false): Promise<FoundOutputs> {
  const { inputs, matcher } = search;
  const ruledOut = ruledOutByName(files, matcher.words);
  for (const file of files.filter(search.isExcluded)) ruledOut.set(file, EXCLUDED);

  const among = (why?: string): Entry[] => files.filter((file) => !file.reason && ruledOut.get(file) === why);
  let found = await findSets(matcher, among(), (set) => holdsOutputs(set, search));
  // Where there is nothing else, `1.log` or `1.diff` may be what the outputs are called.
  if (found.length === 0 && !isAnswered) found = await findSets(matcher, among(LOG), (set) => holdsOutputs(set));
  const byName = new Map(files.map((file) => [file.name, file]));
  const sets: OutputSet[] = [];
  for (const set of found) {
    for (const [input, file] of set) if (!inputs.has(input)) ruledOut.set(file, EXCLUDED);
    const outputs = new Map([...set].filter(([input]) => inputs.has(input)));
    if (outputs.size > 0) sets.push({ outputs, patterns: spell(outputs, inputs, byName, matcher.shortIds) });
  }

  const isWhole = isAnswered || sets.at(0)?.outputs.size === inputs.size;
  const strays: Stray[] = [];
  for (const file of filesOutside(sets, files)) {
    const why = ruledOut.get(file);
    strays.push(why ? { file, why } : await lookInto(file, search, isWhole));
  }
  return { sets, strays };
}

function filesOutside(sets: readonly OutputSet[], files: readonly Entry[]): Entry[] {
  const used = new Set(sets.flatMap(({ outputs }) => [...outputs.values()]));
  return files.filter((file) => !used.has(file));
}

/** One answer speaks for its set. With `search`, so does text for most inputs: no program hides behind what it prints. */
async function holdsOutputs(set: Pairs, search?: Search): Promise<boolean> {
  let texts = 0;
  for (const [input, file] of set) {
    const kind = await kindByContents(file);
    if (kind === 'answer' || kind === 'unreadable') return true;
    if (kind === 'text' && search?.inputs.has(input)) texts++;
  }
  return 2 * texts > (search?.soundCount ?? 0);
}

async function lookInto(file: Entry, search: Search, isWhole: boolean): Promise<Stray> {
  const kind = await kindByContents(file);
  if (kind === 'answer' && isWhole && !search.matcher.hasWordOfAnId(file.name)) return { file, why: 'of another test' };
  if (kind === 'answer' || kind === 'unreadable') return { file, doubt: kind };
  if (kind !== 'archive') return { file, why: kind === 'text' ? 'not like an answer' : kind };
  if (!openableKindOf(file)) return { file, doubt: 'packed' };
  const { sets, strays } = await findOutputs(await withArchivesOpened([file], () => true), search, isWhole);
  const isSpare = sets.length === 0 && strays.every((stray) => 'why' in stray);
  return isSpare ? { file, why: 'an archive with no output' } : { file, doubt: 'archive' };
}
