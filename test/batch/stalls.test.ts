/** Slow and dead links, over real TLS and with the default limits. Only the clock is fake. */
import { createServer } from 'node:https';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { HttpRequest } from '@smithy/core/protocols';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { DEFAULT_OPTIONS } from '../../src/batch/connect/connection.ts';
import { Transport } from '../../src/batch/network/transport.ts';
import { folderWith } from '../support/command.ts';
import { listen, makeCertificate, startMute } from './links.ts';

const MIB = 2 ** 20;
const FIVE_MINUTES = 300_000;

let serve = () => {};
const certificate = makeCertificate();
const folder = folderWith({ 'ca.pem': certificate.cert });
const server = await listen(createServer(certificate, (request, response) => serve(request, response)));

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => vi.useRealTimers());
afterAll(() => {
  server.close();
  folder[Symbol.dispose]();
});

/** A PUT of `size` bytes, or with none a GET. `done` gives the status or the error. */
function send(size, port = server.port) {
  const transport = new Transport({ ...DEFAULT_OPTIONS, environment: { AWS_CA_BUNDLE: folder.path('ca.pem') } });
  const what = size
    ? { method: 'PUT', body: Buffer.alloc(size), headers: { 'content-length': String(size) } }
    : { query: { 'x-id': 'GetObject' } };
  const exchange = { traffic: transport.traffic, settled: false };
  exchange.done = transport
    .handle(new HttpRequest({ protocol: 'https:', hostname: '127.0.0.1', port, ...what }))
    .then(({ response }) => response.statusCode, String)
    .finally(() => Object.assign(exchange, { settled: true }));
  return exchange;
}

const nextRequest = () => new Promise((resolve) => (serve = (...both) => resolve(both)));

/** Lets the clock run until the exchange ends. Returns how long that was after its last byte moved. */
async function silenceBeforeEnd(exchange) {
  for (let [moved, since] = [-1, 0]; ; await nextTurn()) {
    const bytes = exchange.traffic.up + exchange.traffic.down;
    if (bytes !== moved) [moved, since] = [bytes, Date.now()];
    if (exchange.settled) return Date.now() - since;
    vi.advanceTimersByTime(1000);
  }
}

test('a download at 16 kB/s may take longer than any limit', async () => {
  const exchange = send(0);
  const [, response] = await nextRequest();
  for (let second = 1; second <= 400 && !exchange.settled; second++) {
    vi.advanceTimersByTime(1000);
    response.write(Buffer.alloc(16_000));
    while (exchange.traffic.down < 16_000 * second && !exchange.settled) await nextTurn();
  }
  response.end();
  expect([await exchange.done, exchange.traffic.down]).toEqual([200, 6_400_000]);
});

// Size and rate are ten times those of a part at 16 kB/s, so that no machine's socket buffers decide the result.
test('so may an upload', async () => {
  const exchange = send(80 * MIB);
  const [request, response] = await nextRequest();
  const start = Date.now();
  for await (const chunk of request) vi.advanceTimersByTime(chunk.length / 160);
  response.end();
  expect([await exchange.done, exchange.traffic.up]).toEqual([200, 80 * MIB]);
  expect(Date.now() - start).toBeGreaterThan(FIVE_MINUTES);
});

test.each([100_000, 4_700_000])('an upload of %i bytes may drain from a buffer at 16 kB/s, unseen', async (size) => {
  const exchange = send(size);
  const [request, response] = await nextRequest();
  await request.toArray();
  vi.advanceTimersByTime(size / 16);
  response.end();
  expect(await exchange.done).toBe(200);
});

test.each([
  ['an upload', 40 * MIB, FIVE_MINUTES],
  ['a small upload', 1000, 35_000],
  ['a download', 0, 35_000],
])('%s that stalls is aborted in time', async (_, size, limit) => {
  const exchange = send(size);
  const [, response] = await nextRequest();
  if (size === 0) response.write('the start');
  expect(await silenceBeforeEnd(exchange)).toBeLessThan(limit);
  expect(await exchange.done).toMatch(/^NetworkError: 127.0.0.1:\d+: the connection stalled/);
});

test('so is a TLS handshake', async () => {
  const mute = await startMute();
  const exchange = send(MIB, mute.port);
  while (vi.getTimerCount() === 0) await nextTurn();
  expect(await silenceBeforeEnd(exchange)).toBeLessThan(FIVE_MINUTES);
  expect(await exchange.done).toMatch(/^NetworkError/);
  mute.close();
});

test('a refusal that comes early is heard, and ends the upload', async () => {
  const exchange = send(60 * MIB);
  const [request, response] = await nextRequest();
  request.socket.pause();
  response.writeHead(403, { 'content-length': 2 }).write('no');
  expect(await exchange.done).toBe(403);
  expect(exchange.traffic.up).toBeLessThan(60 * MIB);
});

test('an object that is too large is not downloaded', async () => {
  const exchange = send(0);
  const [, response] = await nextRequest();
  response.writeHead(200, { 'content-length': 2 ** 32 }).write('the start');
  expect([await exchange.done, exchange.traffic.down]).toEqual([200, 0]);
});
