/**
 * `npm run ric [-- FOLDER]`: the synthesized asset under aws-lambda-ric, AWS's own runtime client.
 *
 * The client is installed into FOLDER, and is built from source there, which takes minutes and needs
 * python3, g++, make, cmake, autoconf, automake and libtool. This script plays the Runtime API on loopback.
 */
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { App } from 'aws-cdk-lib';
import { FUNCTION_NAME, OFFLINE, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { ROOT } from '../../infra/local/script.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { addStack } from '../../infra/stack.ts';
import { checkBytes, generateBytes } from '../../src/index.ts';
import { bucketsOf, eventFor } from '../support/buckets.ts';
import { folderWith } from '../support/command.ts';
import { bytes } from '../support/grids.ts';

const home = resolve(process.argv[2] ?? join(ROOT, 'node_modules', '.cache', 'ric'));
const client = join(home, 'node_modules', '.bin', 'aws-lambda-ric');
if (!existsSync(client)) {
  mkdirSync(home, { recursive: true });
  const wanted = { dependencies: { 'aws-lambda-ric': '4.0.2' }, allowScripts: { 'aws-lambda-ric': true } };
  writeFileSync(join(home, 'package.json'), JSON.stringify(wanted));
  execFileSync('npm', ['install', '--prefix', home], { cwd: home, stdio: 'inherit' });
}

using cloud = folderWith();
const app = new App({ outdir: cloud.cwd });
addStack(app);
const { Resources } = app.synth().stacks[0].template;
const { Code, Handler, MemorySize, Timeout } = Object.values(Resources).find(
  ({ Properties }) => Properties.Runtime === 'nodejs24.x',
).Properties;
const asset = cloud.path('task');
execFileSync('python3', ['-m', 'zipfile', '--extract', cloud.path(`asset.${Code.S3Key}`), asset]);

const api = createServer();
const requests = on(api, 'request');
await once(api.listen(0, '127.0.0.1'), 'listening');
const server = await LocalServer.start();
const runtime = spawn(process.execPath, [client, Handler], {
  cwd: asset,
  stdio: 'inherit',
  env: {
    ...OFFLINE,
    OUTPUT_BUCKET,
    AWS_ENDPOINT_URL: server.target.endpoint,
    AWS_LAMBDA_RUNTIME_API: `127.0.0.1:${api.address().port}`,
    AWS_LAMBDA_FUNCTION_NAME: FUNCTION_NAME,
    AWS_LAMBDA_FUNCTION_VERSION: '$LATEST',
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(MemorySize),
    AWS_LAMBDA_LOG_GROUP_NAME: 'local',
    AWS_LAMBDA_LOG_STREAM_NAME: 'local',
    LAMBDA_TASK_ROOT: asset,
    _HANDLER: Handler,
  },
});
runtime.on('exit', (code, signal) => assert.ok(runtime.killed, `the runtime client ended with ${signal ?? code}`));
process.on('exit', () => runtime.kill());

/** Hands the client an event, and returns whether it posted a `response` or an `error`. */
async function invoke(id, event) {
  const [next, reply] = (await requests.next()).value;
  assert.match(next.url, /invocation\/next$/);
  reply.writeHead(200, {
    // The client crashes without it.
    'Content-Type': 'application/json',
    'Lambda-Runtime-Aws-Request-Id': id,
    'Lambda-Runtime-Deadline-Ms': Date.now() + 1000 * Timeout,
    'Lambda-Runtime-Invoked-Function-Arn': `arn:aws:lambda:us-east-1:000000000000:function:${FUNCTION_NAME}`,
  });
  reply.end(JSON.stringify(event));
  const [result, receipt] = (await requests.next()).value;
  await text(result);
  receipt.writeHead(202).end();
  return result.url.split('/').at(-1);
}

const { put, read, report } = bucketsOf(server);
const fullSize = generateBytes({ family: 'dense', n: 547, m: 548 });
await put('full size.in', fullSize);
await put('bad.in', '2 2 0\n');

assert.equal(await invoke('solved', eventFor('full size.in')), 'response');
assert.equal(checkBytes(fullSize, bytes(await read('full size.out'))).verdict, 'accepted');
assert.equal(await invoke('rejected', eventFor('bad.in')), 'response');
assert.equal((await report('bad.in')).status, 'rejected');
assert.equal(await invoke('failed', { Records: [{}] }), 'error');

runtime.kill();
api.close();
api.closeAllConnections();
await server.close();
console.log('Under aws-lambda-ric, the asset solved a full-size grid, rejected a bad one, and reported a failure.');
