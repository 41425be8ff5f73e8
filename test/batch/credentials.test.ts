/** Credentials that expire or are slow to come, and the AWS CLI's own variables. Stand-ins play SSO and STS. */
import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { LocalServer } from '../../infra/local/server.ts';
import { connect } from '../../src/batch/connect/connection.ts';
import { readProfile } from '../../src/batch/connect/profile.ts';
import { folderWith } from '../support/command.ts';
import { startProxy } from '../support/proxy.ts';
import { listen } from './links.ts';

const EXPIRED = { status: 400, code: 'ExpiredToken' };
const START_URL = 'https://127.0.0.1/start';
const keys = (id) => `aws_access_key_id = ${id}\naws_secret_access_key = x\n`;

const server = await LocalServer.start();
const proxy = await startProxy(server.target.endpoint);
let [folder, told, answerSignIn] = [undefined, [], () => {}];
const signIn = await listen(createServer((request, response) => answerSignIn(request, response)));

beforeEach(() => {
  [folder, told] = [folderWith(), []];
  proxy.reset();
});
afterEach(() => {
  folder[Symbol.dispose]();
  vi.unstubAllEnvs();
});
afterAll(async () => {
  for (const part of [signIn, proxy]) part.close();
  await server.close();
});

/** A function that lists the input bucket, and returns the access key and the region that signed the request. */
async function clientWith(config, variables = {}, target = {}, timeoutMs = 60_000) {
  folder.write('config', config);
  const endpoint = `http://127.0.0.1:${signIn.port}`;
  const environment = {
    ...{ AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined, HOME: folder.cwd },
    ...{ AWS_CONFIG_FILE: folder.path('config'), AWS_ENDPOINT_URL_SSO: endpoint, AWS_ENDPOINT_URL_STS: endpoint },
    ...variables,
  };
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  const remote = { ...server.target, local: false, region: undefined, endpoint: proxy.endpoint, ...target };
  const { inputs } = connect(remote, { timeoutMs, tell: (line) => told.push(line) }, await readProfile(remote));
  return async () => {
    await inputs.list('');
    return proxy.calls.at(-1).signer.replace(/\/\d+\/([^/]+).*/, ' $1');
  };
}

const expire = (id, then = () => {}) => {
  proxy.calls = [];
  proxy.intercept = ({ signer }) => {
    then(proxy.calls.length);
    return signer.startsWith(`${id}/`) ? EXPIRED : undefined;
  };
};

test.each([undefined, 'default'])('keys that a tool renews in the file are taken up; --profile %s', async (profile) => {
  const list = await clientWith(`[default]\n${keys('OLD')}`, {}, { profile });
  await list();
  // The tool empties the file before it writes it.
  expire('OLD', (attempt) => {
    if (attempt !== 2) return;
    folder.write('config', '');
    setTimeout(() => folder.write('config', `[default]\n${keys('NEW')}`), 300);
  });
  expect(await list()).toBe('NEW us-east-1');
  expect(told).toEqual([expect.stringMatching(/^The credentials have expired/)]);
});

test('keys that nobody renews end the command, with what to do', async () => {
  const list = await clientWith(`[default]\n${keys('OLD')}`, {}, {}, 200);
  await list();
  expire('OLD');
  await expect(list()).rejects.toThrow(/renew them, and run the same command again/);
  expect(proxy.calls.length).toBeGreaterThan(2);
});

test("a role is assumed again with its source's renewed keys, once for all requests", async () => {
  const config = (id) => `[profile me]\n${keys(id)}[default]\nsource_profile = me\nrole_arn = arn:aws:iam::1:role/r\n`;
  let [valid, sessions] = ['OLD', 0];
  answerSignIn = ({ headers }, response) => {
    if (!headers.authorization.includes(`=${valid}/`)) {
      folder.write('config', config(valid));
      return response.writeHead(403).end('<ErrorResponse><Error><Code>ExpiredToken</Code></Error></ErrorResponse>');
    }
    return response.end(`<AssumeRoleResponse><AssumeRoleResult><Credentials><AccessKeyId>ROLE${++sessions}</AccessKeyId>
      <SecretAccessKey>x</SecretAccessKey><SessionToken>x</SessionToken><Expiration>2999-01-01T00:00:00Z</Expiration>
      </Credentials></AssumeRoleResult></AssumeRoleResponse>`);
  };
  const list = await clientWith(config('OLD'));
  await list();
  valid = 'NEW';
  // The last request hears of the expiry only after the others have the new session.
  const renewed = Promise.withResolvers();
  proxy.calls = [];
  proxy.intercept = async ({ signer }) => {
    if (!signer.startsWith('ROLE1/')) return renewed.resolve();
    if (proxy.calls.length === 3) await renewed.promise;
    return EXPIRED;
  };
  expect(await Promise.all([list(), list(), list()])).toEqual(Array(3).fill('ROLE2 us-east-1'));
  expect(sessions).toBe(2);
});

test('requests to SSO are retried, also through an outage that spans an expiry', async () => {
  const token = { accessToken: 'dummy', expiresAt: '2999-01-01T00:00:00Z' };
  folder.write(`.aws/sso/cache/${createHash('sha1').update(START_URL).digest('hex')}.json`, JSON.stringify(token));
  const session = (accessKeyId) => (response) => {
    const roleCredentials = {
      accessKeyId,
      secretAccessKey: 'x',
      sessionToken: 'x',
      expiration: Date.now() + 3_600_000,
    };
    response.end(JSON.stringify({ roleCredentials }));
  };
  const failures = [
    (response) => response.destroy(),
    (response) => response.writeHead(503).end(),
    (response) => response.end('<html></html>'),
  ];
  const replies = [failures[1], session('FIRST'), ...failures, session('SECOND')];
  answerSignIn = (_, response) => replies.shift()(response);
  const settings = [`start_url = ${START_URL}`, 'region = us-east-1', 'account_id = 1', 'role_name = r'];
  const list = await clientWith(`[default]\n${settings.map((line) => `sso_${line}\n`).join('')}`);
  expect(await list()).toBe('FIRST us-east-1');
  expire('FIRST');
  expect([await list(), replies]).toEqual(['SECOND us-east-1', []]);
});

const PROFILES = `[default]\n${keys('DEFAULT')}[profile a]\nregion = of-a\n${keys('A')}[profile b]\n${keys('B')}`;

test.each([
  [{}, {}, 'DEFAULT fallback'],
  [{ AWS_REGION: 'named' }, {}, 'DEFAULT named'],
  [{}, { region: 'flag' }, 'DEFAULT flag'],
  [{ AWS_DEFAULT_PROFILE: 'a' }, {}, 'A of-a'],
  [{ AWS_DEFAULT_PROFILE: 'a', AWS_DEFAULT_REGION: undefined }, {}, 'A of-a'],
  [{ AWS_DEFAULT_PROFILE: 'a', AWS_PROFILE: 'b' }, {}, 'B fallback'],
  [{ AWS_DEFAULT_PROFILE: 'a' }, { profile: 'b' }, 'B fallback'],
  [{ AWS_DEFAULT_PROFILE: 'b', AWS_ACCESS_KEY_ID: 'KEYS', AWS_SECRET_ACCESS_KEY: 'x' }, {}, 'KEYS fallback'],
])('with AWS_DEFAULT_REGION, %j and %j sign as %s', async (variables, target, signer) => {
  const list = await clientWith(
    PROFILES,
    { AWS_REGION: undefined, AWS_DEFAULT_REGION: 'fallback', ...variables },
    target,
  );
  expect(await list()).toBe(signer);
});
