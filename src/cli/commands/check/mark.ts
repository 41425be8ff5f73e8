/** A mark is right, or there is none: the sets must agree, and no file that could be an output may be left. */
import { groupBy } from '../../../base/group-by.ts';
import { someOf } from '../../../base/text.ts';
import type { Doubt } from '../../../outputs/find-outputs.ts';
import { flagsOf, nameOf } from '../../../outputs/pattern.ts';
import { MAX_SETS } from '../../../outputs/sets.ts';
import { type Case, isBadInput } from '../../../trial/verdict.ts';
import type { Contestant } from './contestants.ts';

export interface Row {
  readonly contestant: Contestant;
  /** For each of its sets, a case for each input. With no set, there is one list, in which all are missing. */
  readonly cases: readonly (readonly Case[])[];
  /** Why there is no mark, if there is none. */
  readonly noMark?: string;
}

export const DOUBTS: Record<Doubt, string> = {
  answer: 'may be an output',
  archive: 'may hold outputs; add --open-archives',
  packed: 'may hold outputs; unpack it',
  unreadable: 'cannot be read',
};

/** Without `cases`, it gives only what is known before the outputs are judged. */
export function whyNoMark({ sets, strays }: Contestant, cases: Row['cases'] = []): string | undefined {
  const reasons: string[] = [];
  const rivals = sets.filter((_, set) => cases.at(set)?.some(({ verdict }, at) => verdict !== cases[0][at].verdict));
  if (sets.length > MAX_SETS) reasons.push(`there are over ${MAX_SETS} sets of outputs`);
  else if (rivals.length > 0) reasons.push(`${nameOf(sets[0])} differs from ${someOf(rivals.map(nameOf))}`);

  const doubts = strays.filter((stray) => 'doubt' in stray);
  for (const [doubt, alike] of groupBy(doubts, (stray) => stray.doubt)) {
    const cause = alike.find(({ file }) => file.problem)?.file.problem;
    reasons.push(`${someOf(alike.map(({ file }) => file.name))} ${DOUBTS[doubt]}${cause ? `: ${cause}` : ''}`);
  }
  const fault = cases.flat().find((each) => each.verdict === 'fault' && !isBadInput(each));
  if (fault) reasons.push(`${fault.outputFile} ${DOUBTS.unreadable}: ${fault.message}`);

  if (sets.length > MAX_SETS || rivals.length > 0 || doubts.some(({ doubt }) => doubt === 'answer')) {
    const choices = [...sets.slice(0, 1), ...rivals].map(flagsOf).filter(Boolean).join(' or ');
    // A `--pair` applies below every path, hence "alone".
    reasons.push(choices ? `to judge one set, check this path alone with ${choices}` : 'state the outputs with --pair');
  }
  return reasons.length > 0 ? reasons.join('; ') : undefined;
}
