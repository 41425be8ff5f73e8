/** `npm run invoke`: an input or an event through the bundle, and what it wrote. */
import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { plural } from '../../src/base/text.ts';
import { BatchBucket } from '../../src/batch/connect/batch-bucket.ts';
import { connect } from '../../src/batch/connect/connection.ts';
import { fetchResult } from '../../src/batch/stored-result.ts';
import { FAILED, OK, parse } from '../../src/cli/command.ts';
import { print, say, warn } from '../../src/cli/io.ts';
import { MAX_FILE_BYTES } from '../../src/format/limits.ts';
import { planInvocation } from './invocation-plan.ts';
import { Sandbox } from './sandbox.ts';
import { runScript } from './script.ts';
import { LocalServer } from './server.ts';

const HELP = `Usage: npm run invoke -- FILE [--inputs DIR]

Runs the function once on FILE, or on standard input for -. Its log goes to
standard error. FILE is one of:

  an input     prints the answer, and nothing else
  an S3 event  uploads the files that it names, and prints all that was written
  other JSON   the same for each S3 event inside it, such as the one in a
               message of the failure queue

  --inputs DIR  where the files of an event's keys are (default: the folder
                "inputs" beside FILE, and then FILE's own folder)

Exits 1 if the function fails, if a key has no file, or if FILE is a bad input.

Examples:
  npm run --silent invoke -- a.in > a.out
  npm run invoke -- events/example-1.json
  sam local generate-event s3 put --key a.in | npm run invoke -- -
`;

const OPTIONS = { inputs: { type: 'string' } } as const;

runScript({ command: 'npm run invoke', help: HELP, options: OPTIONS }, async (args) => {
  const { values, positionals } = parse(args, OPTIONS, 'FILE', [1, 1]);
  const { events, uploads, inputKey } = planInvocation(positionals[0], values.inputs);

  const server = await LocalServer.start();
  for (const Bucket of new Set(uploads.map(({ bucket }) => bucket))) {
    await server.s3.send(new CreateBucketCommand({ Bucket }));
  }
  let etag = '';
  for (const { bucket, key, bytes } of uploads) {
    if (bytes) etag = await new BatchBucket(server.s3, bucket).upload(key, bytes);
  }

  const environment = { NODE_OPTIONS: '--enable-source-maps' };
  const sandbox = new Sandbox({ endpoint: server.target.endpoint, environment, onLog: warn });
  const problems: string[] = [];
  for (const event of events) {
    const { error } = await sandbox.invoke(event);
    if (error !== undefined) problems.push(`The function failed: ${error}`);
  }
  await sandbox.stop();

  const { outputs } = connect(server.target);
  if (inputKey === undefined) await printAll(outputs);
  else if (problems.length === 0) problems.push(...(await printAnswer(outputs, inputKey, etag)));
  const missing = uploads.filter(({ bytes }) => !bytes).length;
  if (missing > 0) problems.push(`${plural(missing, 'key')} had no file, and so got no answer.`);
  for (const problem of problems) warn(problem);
  return problems.length === 0 ? OK : FAILED;
});

async function printAll(outputs: BatchBucket): Promise<void> {
  const written = await outputs.list('');
  for (const { key } of written) {
    say(`--- s3://${outputs.name}/${key}`);
    print((await outputs.read(key, MAX_FILE_BYTES))?.bytes ?? '');
  }
  if (written.length === 0) say('The function wrote nothing.');
}

/** Returns why there is no answer, if there is none. */
async function printAnswer(outputs: BatchBucket, key: string, etag: string): Promise<string[]> {
  const { result } = await fetchResult(outputs, key, etag);
  if (!result?.answer) return [`${key}: ${result?.report.error.message ?? 'the function wrote no result'}`];
  print(result.answer);
  return [];
}
