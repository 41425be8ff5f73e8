/** Profiles that assume a role, against a stand-in for STS. */
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { FUNCTION_NAME, INPUT_BUCKET, OFFLINE, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { client, UNSET } from '../batch/in-process.ts';
import { listen } from '../batch/links.ts';
import { bucketsOf } from '../support/buckets.ts';
import { CLI, folderWith, start } from '../support/command.ts';
import { startProxy } from '../support/proxy.ts';

const ROLE = 'arn:aws:iam::111111111111:role/submitter';
const DEVICE = 'arn:aws:iam::222222222222:mfa/me';
const SESSION = `<AssumeRoleResponse><AssumeRoleResult><Credentials><AccessKeyId>OFROLE</AccessKeyId>
<SecretAccessKey>x</SecretAccessKey><SessionToken>x</SessionToken><Expiration>2999-01-01T00:00:00Z</Expiration>
</Credentials></AssumeRoleResult></AssumeRoleResponse>`;

/** The MFA code of each request. The first request of a test is throttled. */
const codes = [];
const sts = await listen(
  createServer(async (request, response) => {
    const code = new URLSearchParams(await text(request)).get('TokenCode');
    if (codes.push(code) === 1) return response.writeHead(429).end();
    if (code === '123456') return response.end(SESSION);
    const message = code ? 'MultiFactorAuthentication failed' : 'User is not authorized to perform: sts:AssumeRole';
    const error = `<Error><Code>AccessDenied</Code><Message>${message}</Message></Error>`;
    response.writeHead(403).end(`<ErrorResponse>${error}</ErrorResponse>`);
  }),
);
const server = await LocalServer.start();
// No function runs, so every `retry` has this input to invoke it for.
await bucketsOf(server).put('a.in', '');
const proxy = await startProxy(server.target.endpoint);
const folder = folderWith({
  'terminal.cjs': 'process.stdin.isTTY = true; Object.assign(process.stderr, { isTTY: true, columns: 200 });',
  config: `[profile me]\naws_access_key_id = OFME\naws_secret_access_key = x
[profile role]\nsource_profile = me\nrole_arn = ${ROLE}
[profile mfa]\nsource_profile = me\nrole_arn = ${ROLE}\nmfa_serial = ${DEVICE}\n`,
});

beforeEach(() => {
  codes.length = 0;
  proxy.reset();
});
afterAll(async () => {
  for (const part of [sts, proxy]) part.close();
  folder[Symbol.dispose]();
  await server.close();
});

/** With `typed`, the command is a process that takes its pipes for a terminal. */
async function run(command, variables, typed = undefined) {
  const names = ['--input-bucket', INPUT_BUCKET, '--output-bucket', OUTPUT_BUCKET, '--function', FUNCTION_NAME];
  const args = [...command, ...names, '--endpoint', proxy.endpoint];
  const signIn = { AWS_CONFIG_FILE: folder.path('config'), AWS_ENDPOINT_URL_STS: `http://127.0.0.1:${sts.port}` };
  const env = { ...OFFLINE, ...UNSET, ...signIn, ...variables };
  if (typed === undefined) return client(args, { cwd: folder.cwd, env });
  const options = {
    cwd: folder.cwd,
    env: { ...env, NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE },
    input: typed,
  };
  return start(process.execPath, ['--require', './terminal.cjs', CLI, ...args], options).done;
}

test.each([
  [{}, ['--profile', 'mfa']],
  [{ AWS_PROFILE: 'mfa' }, []],
])('on a terminal, one MFA code serves S3 and Lambda: %j %j', async (variables, flags) => {
  const { code, stderr } = await run(['retry', ...flags], variables, '123 456\n');
  expect([code, stderr.split(`MFA code for ${DEVICE}: `).length - 1, codes]).toEqual([0, 1, ['123456', '123456']]);
  expect(proxy.calls.map(({ action }) => action)).toContain('Invoke');
  for (const { signer } of proxy.calls) expect(signer).toMatch(/^OFROLE\//);
});

test.each([
  ['no terminal', 'mfa', undefined, /needs an MFA code.*aws configure export-credentials/],
  ['no code', 'mfa', '', /no MFA code was given/],
  ['a wrong code', 'mfa', '1\n654321\n', /six digits.*cannot sign in: .*check the MFA code/s],
  ['a refused role', 'role', undefined, new RegExp(`cannot sign in: sts:AssumeRole on ${ROLE} .*trust policy`)],
])('%s ends the command, and says what to do', async (_, profile, typed, advice) => {
  const { code, stderr } = await run(['retry', '--profile', profile], {}, typed);
  expect([code, stderr]).toEqual([1, expect.stringMatching(advice)]);
  expect(stderr).not.toMatch(/ListBucket|no AWS credentials/);
});
