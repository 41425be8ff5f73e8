import type { Connection } from '../../batch/connect/connection.ts';
import { describeTarget, fullPrefix } from '../../batch/connect/target.ts';
import { submit } from '../../batch/submit/submit.ts';
import { OutFolder } from '../../files/out-folder.ts';
import { FAILED, OK, parse, UsageError } from '../command.ts';
import { FIND_HELP, FIND_OPTIONS, SAVE_HELP, SAVE_OPTIONS } from '../folder-options.ts';
import { exitCleanlyOnSignal, listInputs } from '../folders.ts';
import { pointToLog } from '../function-log.ts';
import { say, warn } from '../io.ts';
import { exitCodeAfter } from '../left-out.ts';
import { connectBy, PIPELINE_HELP, PIPELINE_OPTIONS, warnOfOddPrefix } from '../pipeline-options.ts';
import { Progress, sizeOf } from '../progress.ts';
import { summarise } from '../summary.ts';

export const help = `Usage: highway2 submit PATH... --out DIR [--prefix FOLDER]

Uploads files and folders, waits, and saves each answer and report in DIR. At the
end it lists every file that has no answer, with the reason. When results do not
come, it starts the jobs again. If it is interrupted, run it again: an unchanged
file is not uploaded twice.

  --prefix FOLDER    put the inputs under FOLDER/, below the pipeline's prefix

${FIND_HELP}

${SAVE_HELP}

${PIPELINE_HELP}

Exits 0 if every input was solved, 1 if not, and 2 on a usage error.

Examples:
  highway2 submit tests --out answers --prefix round-1
  highway2 submit tests --out answers --outputs local-outputs.json
`;

const OPTIONS = {
  ...PIPELINE_OPTIONS,
  ...FIND_OPTIONS,
  ...SAVE_OPTIONS,
  out: { type: 'string', short: 'o' },
  prefix: { type: 'string' },
} as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, OPTIONS, 'PATH...', [1, Infinity]);
  if (!values.out && !values['dry-run']) throw new UsageError('expected --out DIR');
  const inputs = await listInputs(positionals, values);
  if (values['dry-run'] || !values.out) return exitCodeAfter(inputs, OK);
  const { files } = inputs;
  let sent = 0;
  const progress = new Progress(
    files.length,
    (done) => `${sent}/${files.length} sent, ${done}, ${sizeOf(traffic.up)} up, ${sizeOf(traffic.down)} down`,
  );
  const connection: Connection = await connectBy(values, progress);
  const { target, traffic, tell } = connection;
  const prefix = values.prefix ? values.prefix.replace(/\/?$/, '/') : '';
  warnOfOddPrefix(prefix);
  const out = new OutFolder(values.out, { overwrite: values.overwrite, tell });
  warn(`Submitting to s3://${target.inputBucket}/${fullPrefix(target, prefix)} (${describeTarget(target)})`);
  exitCleanlyOnSignal();
  progress.start();

  const batch = { files, prefix, out, onSent: () => sent++, onOutcome: () => progress.advance() };
  const outcomes = await submit(connection, batch).finally(() => progress.stop());
  const unsolved = outcomes.filter(({ status }) => status !== 'solved');
  for (const { file, status, detail } of unsolved) say(`${status}: ${file.path}: ${detail}`);
  say(`${summarise(outcomes, 'file')}. Results are in ${values.out}`);
  const timedOut = unsolved.filter(({ status }) => status === 'timed out');
  if (timedOut.length > 0) pointToLog(target, timedOut);
  return exitCodeAfter(inputs, unsolved.length === 0 ? OK : FAILED);
}
