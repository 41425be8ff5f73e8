/** Whose endpoint the client asks. The default profile's is on loopback too, so a mistake stays on this machine. */
import { createHash, generateKeyPairSync } from 'node:crypto';
import { createServer } from 'node:http';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { FUNCTION_NAME, INPUT_BUCKET, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { client, UNSET } from '../batch/in-process.ts';
import { listen } from '../batch/links.ts';
import { bucketsOf } from '../support/buckets.ts';
import { folderWith } from '../support/command.ts';
import { startProxy } from '../support/proxy.ts';

const server = await LocalServer.start();
// No function runs, so every `retry` has this input to invoke it for.
await bucketsOf(server).put('a.in', '');
const servers = { default: await startProxy(server.target.endpoint), lab: await startProxy(server.target.endpoint) };
/** Every request for AWS ends at this proxy, which notes the host and refuses it. */
const refused = [];
const deadEnd = await listen(
  createServer().on('connect', ({ url }, socket) => {
    refused.push(url);
    socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  }),
);

const session = { accessKeyId: 'ROLE', secretAccessKey: 'x', sessionToken: 'x' };
const CREDENTIALS = `<Credentials><AccessKeyId>ROLE</AccessKeyId><SecretAccessKey>x</SecretAccessKey>
<SessionToken>x</SessionToken><Expiration>2999-01-01T00:00:00Z</Expiration></Credentials>`;
const REPLIES = {
  sts: `<Response>${['AssumeRole', 'AssumeRoleWithWebIdentity'].map((name) => `<${name}Result>${CREDENTIALS}</${name}Result>`)}</Response>`,
  sso: JSON.stringify({ roleCredentials: { ...session, expiration: Date.now() + 3_600_000 } }),
  oidc: JSON.stringify({ accessToken: 'renewed', expiresIn: 3600 }),
  signin: JSON.stringify({ accessToken: session, refreshToken: 'x', expiresIn: 3600 }),
};
/** One server plays every service of signing in, each below a path of its own. */
const signedInAt = [];
const signIn = await listen(
  createServer(({ url }, response) => {
    signedInAt.push(url.split('/')[1]);
    response.end(REPLIES[signedInAt.at(-1)]);
  }),
);
const SIGN_IN = `http://127.0.0.1:${signIn.port}`;

const keys = (id) => `aws_access_key_id = ${id}\naws_secret_access_key = x\n`;
const byName = servers.lab.endpoint.replace('127.0.0.1', 'localhost');
const hash = (kind, text) => createHash(kind).update(text).digest('hex');
const [START_URL, EXPIRED] = ['https://127.0.0.1/start', '2000-01-01'];
const RENEWABLE = { clientId: 'x', clientSecret: 'x', refreshToken: 'x' };
const WEB = 'web_identity_token_file = token\nrole_arn = arn:aws:iam::1:role/r\n';
const SSO = `sso_start_url = ${START_URL}\nsso_region = us-east-1\nsso_account_id = 1\nsso_role_name = r\n`;
const folder = folderWith({
  config: `[default]\n${keys('DEFAULT')}endpoint_url = ${servers.default.endpoint}
[profile lab]\n${keys('LAB')}endpoint_url = ${byName}
[profile role]\nsource_profile = lab\nrole_arn = arn:aws:iam::1:role/r\nservices = ours
[services ours]\ns3 =\n  endpoint_url = ${byName}\nlambda =\n  endpoint_url = ${byName}
sts =\n  endpoint_url = ${SIGN_IN}/sts
sso =\n  endpoint_url = ${SIGN_IN}/sso\nsso_oidc =\n  endpoint_url = ${SIGN_IN}/oidc\nsignin =\n  endpoint_url = ${SIGN_IN}/signin
[profile plain]\n${keys('PLAIN')}
[profile lost]\n${keys('LOST')}endpoint_url = ${byName}\nservices = missing
[profile deaf]\n${keys('DEAF')}endpoint_url = ${byName}\nignore_configured_endpoint_urls = true
[profile bare]\n${keys('BARE')}endpoint_url = me:secret@localhost:1
[profile tool]\ncredential_process = "${process.execPath}" tool.cjs\nendpoint_url = ${byName}
[profile web]\n${WEB}services = ours\n[profile aws-web]\n${WEB}
[profile sso]\n${SSO}services = ours\n[profile aws-sso]\n${SSO}
[profile aws-role]\nsource_profile = lab\nrole_arn = arn:aws:iam::1:role/r
[profile renewed]\nsso_session = old\nsso_account_id = 1\nsso_role_name = r\nservices = ours
[sso-session old]\nsso_start_url = ${START_URL}\nsso_region = us-east-1
[profile login]\nlogin_session = me\nservices = ours\n`,
  token: 'dummy',
  'utf-16': Buffer.from(`\ufeff[default]\nendpoint_url = ${byName}\n`, 'utf16le'),
  'odd/.aws/config/file': '',
  [`.aws/sso/cache/${hash('sha1', START_URL)}.json`]: JSON.stringify({ accessToken: 'x', expiresAt: '2999-01-01' }),
  [`.aws/sso/cache/${hash('sha1', 'old')}.json`]: JSON.stringify({
    ...RENEWABLE,
    accessToken: 'x',
    expiresAt: EXPIRED,
  }),
  [`.aws/login/cache/${hash('sha256', 'me')}.json`]: JSON.stringify({
    ...RENEWABLE,
    accessToken: { ...session, accountId: '1', expiresAt: EXPIRED },
    dpopKey: generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'sec1', format: 'pem' }),
  }),
  'tool.cjs': `console.log(JSON.stringify({ Version: 1, AccessKeyId: process.env.AWS_PROFILE ?? 'UNSET', SecretAccessKey: 'x' }));`,
  'local.json': JSON.stringify({ Local: { InputBucketName: INPUT_BUCKET, LocalEndpoint: servers.lab.endpoint } }),
});

beforeEach(() => {
  for (const each of Object.values(servers)) each.reset();
  refused.length = 0;
  signedInAt.length = 0;
});
afterAll(async () => {
  for (const part of [...Object.values(servers), signIn, deadEnd]) part.close();
  folder[Symbol.dispose]();
  await server.close();
});

function highway2(args, variables = {}) {
  const proxy = `http://127.0.0.1:${deadEnd.port}`;
  const files = { HOME: folder.cwd, USERPROFILE: folder.cwd, AWS_CONFIG_FILE: folder.path('config') };
  const env = { ...UNSET, ...files, HTTP_PROXY: proxy, HTTPS_PROXY: proxy, ...variables };
  const names = ['--input-bucket', INPUT_BUCKET, '--output-bucket', OUTPUT_BUCKET, '--function', FUNCTION_NAME];
  return client([...args, ...names, '--timeout', '10'], { cwd: folder.cwd, env });
}

/** Each server that was asked, with the access key that signed. */
const asked = () =>
  Object.entries(servers).flatMap(([name, { calls }]) => [
    ...new Set(calls.map(({ signer }) => `${name} as ${signer.split('/')[0]}`)),
  ]);

test.each([
  [[], {}, 'default as DEFAULT'],
  [['--profile', 'lab'], {}, 'lab as LAB'],
  [[], { AWS_PROFILE: 'lab' }, 'lab as LAB'],
  [[], { AWS_DEFAULT_PROFILE: 'lab' }, 'lab as LAB'],
  [[], { AWS_DEFAULT_PROFILE: 'lab', AWS_ACCESS_KEY_ID: 'KEYS', AWS_SECRET_ACCESS_KEY: 'x' }, 'lab as KEYS'],
  [['--profile', 'default'], { AWS_PROFILE: 'lab' }, 'default as DEFAULT'],
  [['--profile', 'role'], {}, 'lab as ROLE'],
  [['--profile', 'lab', '--endpoint', servers.default.endpoint], {}, 'default as LAB'],
  [['--profile', 'lab'], { AWS_ENDPOINT_URL: servers.default.endpoint }, 'default as LAB'],
  [['--profile', 'tool'], {}, 'lab as UNSET'],
  [['--profile', 'lost', '--endpoint', byName], {}, 'lab as LOST'],
  [['--endpoint', byName], { AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: 'true' }, 'lab as DEFAULT'],
  [[], { AWS_ENDPOINT_URL: 'unused', AWS_ENDPOINT_URL_S3: byName, AWS_ENDPOINT_URL_LAMBDA: byName }, 'lab as DEFAULT'],
  ...['AWS_USE_DUALSTACK_ENDPOINT', 'AWS_USE_FIPS_ENDPOINT'].flatMap((variant) => [
    [['--endpoint', byName], { [variant]: 'true' }, 'lab as DEFAULT'],
    [[], { AWS_ENDPOINT_URL: byName, [variant]: 'true' }, 'lab as DEFAULT'],
    [['--profile', 'role'], { [variant]: 'true' }, 'lab as ROLE'],
  ]),
])('with %j and %j, S3 and Lambda are asked at %s', async (flags, variables, expected) => {
  const { code, stderr } = await highway2(['retry', ...flags], variables);
  expect([code, stderr, asked(), refused]).toEqual([0, expect.not.stringMatching(/warning/i), [expected], []]);
  expect(servers[expected.split(' ')[0]].calls.map(({ action }) => action)).toContain('Invoke');
});

test.each([
  ['--profile plain', {}, 'BUCKET.s3.us-east-1.amazonaws.com'],
  ['--profile plain', { AWS_USE_FIPS_ENDPOINT: 'true' }, 'BUCKET.s3-fips.us-east-1.amazonaws.com'],
  ['--profile deaf', {}, 'BUCKET.s3.us-east-1.amazonaws.com'],
  ['--profile lab', { AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: 'true' }, 'BUCKET.s3.us-east-1.amazonaws.com'],
  ['--endpoint https://s3.eu-west-1.amazonaws.com', {}, 'BUCKET.s3.eu-west-1.amazonaws.com'],
  ['--endpoint https://store.eu-west-1.elb.amazonaws.com', {}, 'store.eu-west-1.elb.amazonaws.com'],
  ['--profile aws-role', {}, 'sts.us-east-1.amazonaws.com'],
  ['--profile aws-web', {}, 'sts.us-east-1.amazonaws.com'],
  ['--profile aws-sso', {}, 'portal.sso.us-east-1.amazonaws.com'],
])('with %s and %j, the proxy is asked for %s', async (flags, variables, host) => {
  const { code } = await highway2(['status', ...flags.split(' ')], variables);
  expect([code, asked(), ...new Set(refused)]).toEqual([1, [], `${host.replace('BUCKET', INPUT_BUCKET)}:443`]);
});

describe('signing in', () => {
  test.each([
    ['role', ['sts']],
    ['web', ['sts']],
    ['sso', ['sso']],
    ['renewed', ['oidc', 'sso']],
    ['login', ['signin']],
  ])('as the profile %s asks its endpoints for %j', async (profile, services) => {
    const { code, stderr } = await highway2(['status', '--profile', profile]);
    expect([code, signedInAt, asked(), refused], stderr).toEqual([0, services, ['lab as ROLE'], []]);
  });

  test("takes the service's own variable, and not --endpoint", async () => {
    const flags = ['--profile', 'aws-role', '--endpoint', byName];
    await highway2(['status', ...flags], { AWS_ENDPOINT_URL_STS: `${SIGN_IN}/sts` });
    expect([signedInAt, asked(), refused]).toEqual([['sts'], ['lab as ROLE'], []]);
  });
});

test.each([
  [['--profile', 'lost'], {}, 'the AWS profile names [services missing], but that section is missing or empty'],
  [['--profile', 'bare'], {}, "the AWS profile's endpoint_url must be a URL"],
  [['--endpoint', ''], {}, '--endpoint must be a URL'],
  [[], { AWS_ENDPOINT_URL_LAMBDA: 'localhost:1' }, 'AWS_ENDPOINT_URL_LAMBDA must be a URL'],
  [['--profile', 'role'], { AWS_ENDPOINT_URL_STS: 'localhost:1' }, 'AWS_ENDPOINT_URL_STS must be a URL'],
  [['--profile', 'lba'], {}, 'no settings for the profile "lba"'],
  [[], { AWS_PROFILE: 'constructor' }, 'no settings for the profile "constructor"'],
  [[], { AWS_DEFAULT_PROFILE: 'lba', AWS_ACCESS_KEY_ID: 'KEYS', AWS_SECRET_ACCESS_KEY: 'x' }, 'the profile "lba"'],
])('with %j and %j, nothing is asked: %s', async (flags, variables, message) => {
  const { code, stderr } = await highway2(['status', ...flags], variables);
  expect([code, stderr, asked(), refused]).toEqual([1, expect.stringContaining(message), [], []]);
  expect(stderr).not.toContain('secret');
});

describe('with keys in the environment, an AWS config file', () => {
  const KEYS = { AWS_ACCESS_KEY_ID: 'KEYS', AWS_SECRET_ACCESS_KEY: 'x' };

  // Root can read a file of any mode, so a folder stands in for one that is denied.
  test.each([
    ['.aws: a folder stands', { AWS_CONFIG_FILE: '~/.aws' }],
    ['odd: a folder stands', { AWS_SHARED_CREDENTIALS_FILE: folder.path('odd') }],
    ['odd/.aws/config: a folder stands', { AWS_CONFIG_FILE: undefined, HOME: folder.path('odd') }],
    ['utf-16: save it as UTF-8', { AWS_CONFIG_FILE: folder.path('utf-16') }],
  ])('that cannot be read is named, and nothing is asked: %s', async (message, variables) => {
    const { code, stderr } = await highway2(['status'], { ...KEYS, ...variables });
    expect([code, asked(), refused]).toEqual([1, [], []]);
    expect(stderr).toContain(`cannot read the AWS config file ${folder.path(message)}`);
  });

  test.each(['missing', 'token/missing'])('may be %s', async (name) => {
    const { code } = await highway2(['status', '--endpoint', byName], { ...KEYS, AWS_CONFIG_FILE: folder.path(name) });
    expect([code, asked(), refused]).toEqual([0, ['lab as KEYS'], []]);
  });
});

test('the local pipeline says that it uses no profile', async () => {
  const { code, stderr } = await highway2(['status', '--outputs', 'local.json', '--profile', 'default']);
  expect([code, stderr, servers.default.calls]).toEqual([0, expect.stringContaining('--profile is not used'), []]);
});
