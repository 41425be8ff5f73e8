import { expect, test, vi } from 'vitest';
import RELEASED from '../fixtures/c26e912/check.json' with { type: 'json' };
import { LAYOUTS, layOut } from './layouts.ts';
import { inBrief, runCheck } from './run-check.ts';

vi.mock('../../src/cli/io.ts', { spy: true });

/** That release chose among rival outputs, file by file. `check` judges each set by itself. */
const RIVALS = {
  'two outputs for one input':
    'exit 1; accepted t/1.in (o/1.ans); missing t/2.in; accepted t/1.in (o/1.out); accepted t/2.in (o/2.out)',
  'the outputs of two people': 'exit 0; accepted t/1.in (o/alice/1.out); accepted t/1.in (o/bob/1.out)',
  'a file that is called an answer, and one that is not':
    'exit 0; accepted t/1.in (o/1.out); accepted t/1.in (o/1.txt)',
  // With no input in `sample`, that is no group but only a folder of outputs.
  'an output of another group':
    'exit 0; accepted t/secret/1.in (o/sample/1.out); accepted t/secret/2.in (o/secret/2.out)',
  'two outputs with the same bytes': 'exit 0; accepted p/09 (p/09.a); accepted p/09 (p/09.ans)',
  'two outputs with other bytes that are right too': 'exit 0; accepted p/09 (p/09.a); accepted p/09 (p/09.ans)',
  'two outputs with two wrong answers': 'exit 1; wrong p/09 (p/09.a); wrong p/09 (p/09.ans)',
  'two outputs with a right answer and a wrong one': 'exit 1; accepted p/09 (p/09.a); wrong p/09 (p/09.ans)',
  'two outputs with a wrong answer and a right one': 'exit 1; wrong p/09 (p/09.a); accepted p/09 (p/09.ans)',
};

test.each(Object.entries(LAYOUTS))(
  '%s keeps the verdicts of the release, unless it has rival sets',
  async (name, [line, files]) => {
    using folder = layOut(files);
    expect(inBrief(await runCheck(folder, [...line.split(' '), '--json']))).toBe(RIVALS[name] ?? RELEASED[name]);
  },
);
