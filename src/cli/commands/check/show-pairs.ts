/** What `check` made of the files, for a dry run. */
import type { InputFile } from '../../../files/entry.ts';
import { say } from '../../io.ts';
import type { Contestant } from './contestants.ts';
import { DOUBTS, whyNoMark } from './mark.ts';
import { headingOf, NO_OUTPUT } from './show-rows.ts';

export function showPairs(inputs: readonly InputFile[], contestants: readonly Contestant[]): void {
  for (const contestant of contestants) {
    if (contestants.length > 1) say(`In ${contestant.path}:`);
    for (const set of contestant.sets) {
      say(headingOf(set));
      for (const input of inputs) {
        const output = set.outputs.get(input);
        say(`${output ? 'pair' : 'fail'}   ${input.path}: ${output?.path ?? NO_OUTPUT}`);
      }
    }
    for (const stray of contestant.strays) {
      say(`stray  ${stray.file.path}: ${'why' in stray ? stray.why : DOUBTS[stray.doubt]}`);
    }
    const noMark = whyNoMark(contestant);
    if (noMark) say(`No mark: ${noMark}`);
  }
}
