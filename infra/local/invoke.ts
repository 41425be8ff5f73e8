/** `npm run invoke`: an input or an event through the bundle, and what it wrote. */
import { plural } from '../../src/base/text.ts';
import { FAILED, OK, parse } from '../../src/cli/command.ts';
import { print, say, warn } from '../../src/cli/io.ts';
import { reportKeyOf } from '../../src/pipeline/keys.ts';
import type { Report } from '../../src/pipeline/report.ts';
import { OUTPUT_BUCKET } from './environment.ts';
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

  const { store, target } = await LocalServer.start();
  for (const { bucket, key, bytes } of uploads) {
    store.createBucket(bucket);
    if (bytes) store.putObject(bucket, key, Buffer.from(bytes));
  }

  const environment = { NODE_OPTIONS: '--enable-source-maps' };
  const sandbox = new Sandbox({ endpoint: target.endpoint, environment, onLog: warn });
  const problems: string[] = [];
  for (const event of events) {
    const { error } = await sandbox.invoke(event);
    if (error !== undefined) problems.push(`The function failed: ${error}`);
  }
  await sandbox.stop();

  const written = store.listObjects(OUTPUT_BUCKET, { maxKeys: Infinity }).objects;
  if (inputKey === undefined) {
    for (const { key, body } of written) {
      say(`--- s3://${OUTPUT_BUCKET}/${key}`);
      print(body);
    }
    if (written.length === 0) say('The function wrote nothing.');
  } else if (problems.length === 0) {
    const read = (key: string): Buffer => store.getObject(OUTPUT_BUCKET, key).body;
    const report: Report = JSON.parse(String(read(reportKeyOf(inputKey))));
    if (report.status === 'solved') print(read(report.answerKey));
    else problems.push(`${inputKey}: ${report.error.message}`);
  }
  const missing = uploads.filter(({ bytes }) => !bytes).length;
  if (missing > 0) problems.push(`${plural(missing, 'key')} had no file, and so got no answer.`);
  for (const problem of problems) warn(problem);
  return problems.length === 0 ? OK : FAILED;
});
