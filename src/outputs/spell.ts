/** Writes the patterns of a family, and takes its pairs from them as `--pair` does. So a pasted pattern gives the same. */
import { groupBy } from '../base/group-by.ts';
import type { Entry, InputFile } from '../files/entry.ts';
import type { Span } from '../files/naming.ts';
import type { Owner } from './names/input-names.ts';
import type { Family, Proposal } from './owners.ts';
import { applyPattern, type Pairing, parsePattern, writeSide } from './pattern.ts';

/** A pattern with stars has to be tried on every input. One with too few files is spelt out, to keep that linear. */
const MAX_TRIES_PER_FILE = 100;

export interface SpeltFamily {
  readonly shape: string;
  readonly pairings: readonly Pairing[];
}

export function pairsIn({ pairings }: SpeltFamily): [input: InputFile, output: Entry][] {
  return pairings.flatMap(({ outputs }) => [...outputs]);
}

/** `inputs` are those to judge. A family that answers none of them is dropped. */
export function spellFamilies(
  families: readonly Family[],
  inputs: readonly InputFile[],
  files: ReadonlyMap<string, Entry>,
): SpeltFamily[] {
  const wanted = new Set(inputs);
  const spelt = families.map((family) => {
    const pairs = family.members.flatMap((member) => member.place.owners.map((owner) => ({ owner, member })));
    const wantedPairs = pairs.filter(({ owner }) => wanted.has(owner.input));
    const pairings: Pairing[] = [];
    for (const [text, alike] of groupBy(wantedPairs, ({ owner, member }) => writePattern(owner, member))) {
      const isWorthTrying = alike.length * MAX_TRIES_PER_FILE >= inputs.length;
      const general = isWorthTrying ? applyPattern(parsePattern(text), inputs, files) : undefined;
      if (general && alike.every(({ owner, member }) => general.outputs.get(owner.input) === member.file)) {
        pairings.push(general);
      } else {
        for (const { owner, member } of alike) pairings.push(spellOut(owner.input, member.file));
      }
    }
    return { shape: family.shape, pairings };
  });
  const needed = withoutRedundant(spelt.flatMap(({ pairings }) => pairings));
  return spelt
    .map((family) => ({ ...family, pairings: family.pairings.filter((pairing) => needed.has(pairing)) }))
    .filter(({ pairings }) => pairings.length > 0);
}

function spellOut(input: InputFile, output: Entry): Pairing {
  return { patterns: [`${writeSide(input.name)}=${writeSide(output.name)}`], outputs: new Map([[input, output]]) };
}

/** Has a star for each stretch that both names spell alike. */
function writePattern({ input, matches }: Owner, { name, repeat }: Proposal): string {
  if (repeat) {
    const stars = [matches[0].inFile, repeat].sort((one, other) => one.start - other.start);
    return `${writeSide(input.name, [matches[0].inInput])}=${writeSide(name, stars)}`;
  }
  const inputLetters = matches.toReversed().flatMap(({ inInput }) => inInput.letters);
  const outputLetters = matches.toReversed().flatMap(({ inFile }) => inFile.letters);
  const left: Span[] = [];
  const right: Span[] = [];
  const areAlike = (ours: Span, theirs: Span): boolean =>
    input.name.slice(ours.start, ours.end) === name.slice(theirs.start, theirs.end);
  for (const [at, ours] of inputLetters.entries()) {
    const theirs = outputLetters[at];
    const last = left.length - 1;
    if (last >= 0 && areAlike({ ...left[last], end: ours.end }, { ...right[last], end: theirs.end })) {
      left[last] = { start: left[last].start, end: ours.end };
      right[last] = { start: right[last].start, end: theirs.end };
    } else if (areAlike(ours, theirs)) {
      left.push(ours);
      right.push(theirs);
    }
  }
  return `${writeSide(input.name, left)}=${writeSide(name, right)}`;
}

/** Leaves out a pattern whose pairs the larger ones give too. Its files would otherwise fill a gap in a second set. */
function withoutRedundant(pairings: readonly Pairing[]): Set<Pairing> {
  const needed = new Set<Pairing>();
  const answered = new Map<Entry, Set<InputFile>>();
  for (const pairing of pairings.toSorted((one, other) => other.outputs.size - one.outputs.size)) {
    for (const [input, output] of pairing.outputs) {
      const inputs = answered.get(output) ?? new Set();
      if (!inputs.has(input)) needed.add(pairing);
      answered.set(output, inputs.add(input));
    }
  }
  return needed;
}
