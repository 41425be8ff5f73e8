/** `npm start`: one batch through a pipeline that lasts for as long as it takes. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from '../../src/batch/connect/connection.ts';
import type { FileOutcome } from '../../src/batch/submit/outcomes.ts';
import { submit } from '../../src/batch/submit/submit.ts';
import { FAILED, OK, parse } from '../../src/cli/command.ts';
import { FIND_HELP, FIND_OPTIONS, SAVE_HELP, SAVE_OPTIONS } from '../../src/cli/folder-options.ts';
import { exitCleanlyOnSignal, listInputs } from '../../src/cli/folders.ts';
import { say, warn } from '../../src/cli/io.ts';
import { exitCodeAfter } from '../../src/cli/left-out.ts';
import { summarise } from '../../src/cli/summary.ts';
import { OutFolder } from '../../src/files/out-folder.ts';
import { generateBytes } from '../../src/kit/generate.ts';
import { startPipeline } from './pipeline.ts';
import { runScript, SAMPLE_INPUTS, showFailure } from './script.ts';

const HELP = `Usage: npm start [-- PATH... [--out DIR]]

Runs files and folders through a local pipeline, and saves the results in DIR
(default: answers). With no PATH, runs the samples and one full-size grid.

${FIND_HELP}

${SAVE_HELP}
`;

const OPTIONS = { out: { type: 'string', short: 'o', default: 'answers' }, ...FIND_OPTIONS, ...SAVE_OPTIONS } as const;

runScript({ command: 'npm start', help: HELP, options: OPTIONS }, async (args) => {
  const { values, positionals } = parse(args, OPTIONS, 'PATH...', [0, Infinity]);
  const inputs = await listInputs(positionals.length > 0 ? positionals : samples(), values);
  if (values['dry-run']) return exitCodeAfter(inputs, OK);
  const { files } = inputs;
  const out = new OutFolder(values.out, { overwrite: values.overwrite, tell: warn });
  exitCleanlyOnSignal();

  const { server } = await startPipeline({ onFailure: showFailure });
  const onOutcome = ({ file, status, detail }: FileOutcome): void => say(`${status.padEnd(10)}${file.name}: ${detail}`);
  const outcomes = await submit(connect(server.target, { tell: warn }), { files, prefix: '', out, onOutcome });
  say(`${summarise(outcomes, 'file')}. Results are in ${values.out}`);
  return exitCodeAfter(inputs, outcomes.every(({ status }) => status === 'solved') ? OK : FAILED);
});

function samples(): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'highway2-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const fullSize = join(folder, 'dense-600x500.in');
  writeFileSync(fullSize, generateBytes({ family: 'dense', n: 600, m: 500 }));
  const names = ['example-1.in', 'example-2.in', 'lane-change.in', 'staircase.in'];
  return [...names.map((name) => join(SAMPLE_INPUTS, name)), fullSize];
}
