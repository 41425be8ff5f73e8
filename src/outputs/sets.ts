/** Step 4: patterns that answer different inputs are one set. Those that differ on one input are rivals. */
import { groupBy } from '../base/group-by.ts';
import { printable } from '../base/text.ts';
import type { Entry, InputFile } from '../files/entry.ts';
import type { Pairing } from './pattern.ts';

export interface OutputSet extends Pairing {
  /** Why it is not judged, if it is not. */
  readonly passedOver?: string;
  /** Whether the guess joined patterns that the inputs do not call for. */
  readonly isPatchwork?: boolean;
}

export interface Pair {
  readonly input: InputFile;
  /** Or the verdict for having none of its own. */
  readonly output: InputFile | { readonly verdict: 'missing' | 'fault'; readonly message: string };
}

/** Each pairing joins the first set that is no rival. One that gives no file stands alone, and so fails. */
export function joinIntoSets(pairings: readonly Pairing[]): Pairing[] {
  const sets: { patterns: string[]; outputs: Map<InputFile, Entry> }[] = [];
  for (const pairing of pairings) {
    let set = sets.find((each) => each.outputs.size > 0 && pairing.outputs.size > 0 && !areRivals(pairing, each));
    if (!set) {
      set = { patterns: [], outputs: new Map() };
      sets.push(set);
    }
    for (const text of pairing.patterns) set.patterns.push(text);
    for (const [input, output] of pairing.outputs) set.outputs.set(input, output);
  }
  return sets;
}

function areRivals(one: Pairing, other: Pairing): boolean {
  for (const [input, output] of one.outputs) if ((other.outputs.get(input) ?? output) !== output) return true;
  return false;
}

export function pairsOf(inputs: readonly InputFile[], { outputs }: OutputSet, whyMissing?: string): Pair[] {
  const inputsOf = groupBy(outputs.keys(), (input) => outputs.get(input));
  return inputs.map((input): Pair => {
    const output = outputs.get(input);
    if (!output) return { input, output: { verdict: 'missing', message: whyMissing ?? 'no output is named like it' } };
    const other = inputsOf.get(output)?.find((each) => each !== input);
    if (!other) return { input, output };
    const message = printable(`ambiguous: ${output.path} could as well answer ${other.path}`);
    return { input, output: { verdict: 'fault', message } };
  });
}
