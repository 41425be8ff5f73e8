/** `npm run local`: a pipeline that stays up until it is stopped. */
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { quoteForShell } from '../../src/base/shell.ts';
import { LOCAL_OUTPUTS_FILE } from '../../src/batch/connect/outputs-file.ts';
import { OK, parse, wholeNumber } from '../../src/cli/command.ts';
import { print, say } from '../../src/cli/io.ts';
import { FUNCTION_NAME, INPUT_BUCKET, OFFLINE, OUTPUT_BUCKET, REGION } from './environment.ts';
import { startPipeline } from './pipeline.ts';
import { ROOT, runScript, showFailure } from './script.ts';

const HELP = `Usage: npm run local [-- --port N]

Keeps a pipeline up on 127.0.0.1, port 4566 unless told, or any free one for 0.
Writes ${LOCAL_OUTPUTS_FILE} for the batch client while it runs.
`;

const OPTIONS = { port: { type: 'string', default: '4566' } } as const;

runScript({ command: 'npm run local', help: HELP, options: OPTIONS }, async (args) => {
  const { values } = parse(args, OPTIONS, 'only --port', [0, 0]);
  const port = wholeNumber('--port', values.port);
  const pipeline = await startPipeline({ onLog: (line) => say(shorten(line)), onFailure: showFailure }, port).catch(
    (error) => {
      throw error.code === 'EADDRINUSE' ? new Error(`port ${port} is taken; try "npm run local -- --port 0"`) : error;
    },
  );
  const { endpoint } = pipeline.server.target;

  const outputsFile = resolve(LOCAL_OUTPUTS_FILE);
  const names = { InputBucketName: INPUT_BUCKET, OutputBucketName: OUTPUT_BUCKET, FunctionName: FUNCTION_NAME };
  const outputs = { Highway2Local: { ...names, Region: REGION, LocalEndpoint: endpoint } };
  writeFileSync(outputsFile, `${JSON.stringify(outputs, undefined, 2)}\n`);
  print(instructions(endpoint));

  await Promise.race(['SIGINT', 'SIGTERM', 'SIGHUP'].map((signal) => once(process, signal)));
  rmSync(outputsFile, { force: true });
  await pipeline.close();
  return OK;
});

function instructions(endpoint: string): string {
  const { AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_REGION } = OFFLINE;
  const sample = (path: string): string => quoteForShell(relative('.', join(ROOT, path)));
  // The AWS CLI refuses dual-stack and FIPS beside an endpoint that is not AWS's own.
  // It also sends requests for loopback to a proxy, prefers `no_proxy` to `NO_PROXY`, and knows `*` only alone.
  return `The pipeline is up at ${endpoint}. Its buckets live in memory until Ctrl-C.

In another terminal, in this folder:
  npx highway2 submit ${sample('test/cases')} --out answers --outputs ${LOCAL_OUTPUTS_FILE}
  npx highway2 status --outputs ${LOCAL_OUTPUTS_FILE}

To use the AWS CLI, paste these settings first. They last until you close that terminal.
  export AWS_ACCESS_KEY_ID=${AWS_ACCESS_KEY_ID} AWS_SECRET_ACCESS_KEY=${AWS_SECRET_ACCESS_KEY} AWS_REGION=${AWS_REGION} AWS_ENDPOINT_URL=${endpoint}
  export AWS_USE_DUALSTACK_ENDPOINT=false AWS_USE_FIPS_ENDPOINT=false no_proxy="\${no_proxy-\${NO_PROXY-}}"; [ "$no_proxy" = '*' ] || no_proxy="127.0.0.1,$no_proxy"

Then, for example:
  aws --endpoint-url ${endpoint} s3 cp ${sample('events/inputs/example-1.in')} s3://${INPUT_BUCKET}/ &&
    npx highway2 status --key example-1.in --wait --outputs ${LOCAL_OUTPUTS_FILE} &&
    aws --endpoint-url ${endpoint} s3 cp s3://${OUTPUT_BUCKET}/example-1.out -

`;
}

/** The function's log line, cut down to what a person watches for. */
function shorten(line: string): string {
  if (!line.startsWith('{"level"')) return line;
  const { status, key, k, code, reason, durationMs } = JSON.parse(line);
  return `${String(status).padEnd(10)}${key}: ${k === undefined ? (code ?? reason) : `k = ${k}`} (${durationMs} ms)`;
}
