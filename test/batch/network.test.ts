/** The batch client over real TLS, and through a real proxy. */
import { createHash } from 'node:crypto';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { FUNCTION_NAME, INPUT_BUCKET, OFFLINE, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { startPipeline } from '../../infra/local/pipeline.ts';
import { connect } from '../../src/batch/connect/connection.ts';
import { readProfile } from '../../src/batch/connect/profile.ts';
import { proxyFor } from '../../src/batch/network/proxy.ts';
import { folderWith } from '../support/command.ts';
import { caseFile, text } from '../support/grids.ts';
import { makeCertificate, startHttpProxy, startMute, startTls } from './links.ts';

const { server, close } = await startPipeline();
const plainPort = Number(new URL(server.target.endpoint).port);
const certificate = makeCertificate();
const tls = await startTls(plainPort, certificate);
const mute = await startMute();
const proxy = await startHttpProxy({ tlsPort: tls.port, plainPort, login: 'me:s3cr@t%' });
const secureProxy = await startTls(proxy.port, certificate);
const folder = folderWith({ 'ca.pem': certificate.cert, 't/a.in': caseFile('staircase.in') });

const SECURE = `https://127.0.0.1:${tls.port}`;
const PROXY = `http://me:s3cr%40t%@127.0.0.1:${proxy.port}`;
const TRUST = { AWS_CA_BUNDLE: folder.path('ca.pem') };

afterEach(() => {
  proxy.asked.length = 0;
  vi.unstubAllEnvs();
});
afterAll(async () => {
  for (const part of [secureProxy, proxy, mute, tls]) part.close();
  folder[Symbol.dispose]();
  await close();
});

/** A connection that sees no proxy and no CA bundle but those of `variables`. */
async function connectWith(endpoint, variables, options = {}) {
  for (const name of Object.keys(process.env).filter((name) => /_(proxy|ca_bundle)$/i.test(name)))
    vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const target = { ...server.target, local: false, endpoint };
  return connect(target, { timeoutMs: 100, ...options }, await readProfile(target));
}

/** Writes an object and reads it back. Returns "ok", or the error. */
async function roundTrip(endpoint, variables, options = {}, key = 'k') {
  const { outputs } = await connectWith(endpoint, variables, options);
  try {
    await outputs.list(key);
    await outputs.upload(key, Buffer.from('ok'));
    return text((await outputs.read(key, 2)).bytes);
  } catch ({ message }) {
    expect(message).not.toMatch(/s3cr|wrong/);
    return message;
  }
}

describe('the command', () => {
  const NAMES = ['--input-bucket', INPUT_BUCKET, '--output-bucket', OUTPUT_BUCKET, '--function', FUNCTION_NAME];

  test("tunnels through HTTPS_PROXY, keeps the tunnel open, and trusts its profile's CA bundle", async () => {
    folder.write('config', '[default]\nca_bundle = ~/ca.pem\n');
    const env = { ...OFFLINE, HOME: folder.cwd, AWS_CONFIG_FILE: 'config', HTTPS_PROXY: PROXY, DEBUG: '*' };
    const args = ['submit', 't', '--out', 'out', ...NAMES, '--endpoint', `https://localhost:${tls.port}`];
    const { stderr } = await folder.highway2(args, { env });
    expect(folder.read('out/a.out')).toBe(text(caseFile('staircase.out')));
    expect(stderr).not.toMatch(/s3cr/);
    expect(new Set(proxy.asked)).toEqual(new Set([`CONNECT localhost:${tls.port}`]));
    expect(proxy.asked.length).toBeLessThan(4);
  });

  test('signs in to the SSO of a --profile through the proxy too', async () => {
    const start = 'https://127.0.0.1/start';
    const settings = [`start_url = ${start}`, 'region = us-east-1', 'account_id = 1', 'role_name = r'];
    folder.write('config', `[profile work]\n${settings.map((line) => `sso_${line}\n`).join('')}`);
    const token = { accessToken: 'dummy', expiresAt: '2999-01-01T00:00:00Z' };
    folder.write(`.aws/sso/cache/${createHash('sha1').update(start).digest('hex')}.json`, JSON.stringify(token));
    const sso = { AWS_CONFIG_FILE: 'config', AWS_ENDPOINT_URL_SSO: `https://127.0.0.1:${mute.port}` };
    const env = { ...OFFLINE, HOME: folder.cwd, ...sso, HTTPS_PROXY: PROXY };
    const { stderr } = await folder.highway2(['status', ...NAMES, '--endpoint', SECURE, '--profile', 'work'], { env });
    expect([stderr, ...proxy.asked]).toEqual([
      expect.stringMatching(/proxy .* HTTP 403/),
      `CONNECT 127.0.0.1:${mute.port}`,
    ]);
  });
});

test('AWS_CA_BUNDLE wins over the profile, and names the only authorities to trust', async () => {
  folder.write('other.pem', makeCertificate().cert);
  folder.write('trusting', `[default]\nca_bundle = ${TRUST.AWS_CA_BUNDLE}\n`);
  expect(await roundTrip(SECURE, TRUST)).toBe('ok');
  expect(await roundTrip(SECURE, {})).toMatch(/not trusted: name its authority in AWS_CA_BUNDLE/);
  const config = { AWS_CONFIG_FILE: folder.path('trusting') };
  expect(await roundTrip(SECURE, config)).toBe('ok');
  expect(await roundTrip(SECURE, { ...config, AWS_CA_BUNDLE: folder.path('other.pem') })).toMatch(/not trusted/);
  expect(await roundTrip(SECURE, { AWS_CA_BUNDLE: 'none.pem' })).toMatch(/CA bundle none.pem: no such file/);
});

test('a tunnel reaches an IP address, also from a proxy that speaks TLS, and checks its certificate', async () => {
  expect(await roundTrip(SECURE, { ...TRUST, HTTPS_PROXY: PROXY })).toBe('ok');
  const HTTPS_PROXY = `https://me:s3cr%40t%@127.0.0.1:${secureProxy.port}`;
  expect(await roundTrip(SECURE, { ...TRUST, HTTPS_PROXY })).toBe('ok');
  expect(await roundTrip(SECURE, { HTTPS_PROXY: PROXY })).toMatch(/not trusted/);
  expect(await roundTrip(`https://127.0.0.2:${tls.port}`, { ...TRUST, HTTPS_PROXY: PROXY })).toMatch(/another host's/);
});

test('plain requests go through HTTP_PROXY, with their paths as they are', async () => {
  const endpoint = `http://127.0.0.2:${plainPort}`;
  expect(await roundTrip(endpoint, { HTTP_PROXY: PROXY }, {}, './dot')).toBe('ok');
  expect(proxy.asked).toContain(`PUT ${endpoint}/${OUTPUT_BUCKET}/./dot?x-id=PutObject`);
  const HTTP_PROXY = `https://me:s3cr%40t%@localhost:${secureProxy.port}`;
  expect(await roundTrip('http://invalid', { ...TRUST, HTTP_PROXY })).toBe('ok');
  expect(await roundTrip(endpoint, { HTTP_PROXY: PROXY.replace('s3cr', 'wrong') })).toMatch(/proxy .* HTTP 407/);
});

test('NO_PROXY and the local pipeline go past the proxy', async () => {
  const proxies = { HTTPS_PROXY: PROXY, HTTP_PROXY: PROXY };
  expect(await roundTrip(SECURE, { ...TRUST, ...proxies, NO_PROXY: 'a, 127.0.0.1' })).toBe('ok');
  expect(await roundTrip(server.target.endpoint, proxies)).toBe('ok');
  expect(proxy.asked).toEqual([]);
});

test("a proxy's failure is named as such, and its password is never shown", async () => {
  const via = (HTTPS_PROXY, endpoint = SECURE, options = {}) => roundTrip(endpoint, { ...TRUST, HTTPS_PROXY }, options);
  expect(await via(PROXY.replace('s3cr', 'wrong'))).toMatch(/proxy .* HTTP 407 .*: check the user and password/);
  expect(await via(PROXY, `https://127.0.0.1:${mute.port}`)).toMatch(/proxy .* HTTP 403 .*NO_PROXY/);
  expect(await via(PROXY.replace('http', 'socks5'))).toMatch(/HTTPS_PROXY must be http/);
  expect(await via(`127.0.0.1:${mute.port}`, SECURE, { stallMs: 100 })).toMatch(/cannot reach.*HTTPS_PROXY.*stalled/);
  const stopped = await startMute();
  stopped.close();
  expect(await via(`me:s3cr@127.0.0.1:${stopped.port}`)).toMatch(/cannot reach.*through the proxy 127.0.0.1/);
});

test("a proxy's 502 for a new tunnel is waited out, once the pipeline has been reached", async () => {
  const tell = vi.fn();
  const { outputs } = await connectWith(SECURE, { ...TRUST, HTTPS_PROXY: PROXY }, { timeoutMs: 60_000, tell });
  await outputs.list('');
  proxy.refusals.push(502);
  await Promise.all([outputs.list(''), outputs.list('')]);
  expect(tell.mock.calls).toEqual([[expect.stringMatching(/^Retrying for up to 60 s.* the proxy answered HTTP 502$/)]]);
});

test.each([
  [{ HTTPS_PROXY: 'p:1' }, 'http://p:1/'],
  [{ HTTPS_PROXY: '//p:1' }, 'http://p:1/'],
  [{ HTTPS_PROXY: 'https://u:w@p' }, 'https://p/'],
  [{ HTTPS_PROXY: 'p:1', https_proxy: 'q:2' }, 'http://q:2/'],
  [{ HTTPS_PROXY: 'p:1', https_proxy: '' }, undefined],
  [{ HTTP_PROXY: 'p:1', ALL_PROXY: 'p:1' }, undefined],
  ...['*', 'example', '.EXAMPLE', 'x, b.s3.example', 's3.example:8443'].map((NO_PROXY) => [
    { HTTPS_PROXY: 'p:1', NO_PROXY },
    undefined,
  ]),
  ...[',', 'ample', '*.example', 'x,*', 's3.example:443'].map((no_proxy) => [
    { HTTPS_PROXY: 'p:1', no_proxy },
    'http://p:1/',
  ]),
])('%j gives the proxy %s, as in the AWS CLI', (environment, expected) => {
  expect(proxyFor(new URL('https://b.s3.example:8443'), environment)?.url.href).toBe(expected);
});

test('a password that would pass for a port is refused, and not shown', () => {
  const environment = { HTTPS_PROXY: 'http://me:1234/x@p:1' };
  expect(() => proxyFor(new URL('https://s3.example'), environment)).toThrow(/^HTTPS_PROXY must be \D+$/);
});
