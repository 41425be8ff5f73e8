/** The retry policy on a fake clock. */
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ClientBackoff } from '../../src/batch/failures/client-backoff.ts';
import { NetworkError } from '../../src/batch/failures/errors.ts';

const MINUTE = 60_000;
const DOWN = new NetworkError('down');

beforeEach(() => void vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

async function newPolicy({ reached }) {
  const told = [];
  const policy = new ClientBackoff(20 * MINUTE, (line) => told.push(line), 2 * MINUTE);
  if (reached) await policy.run(async () => {});
  return { policy, told };
}

/** A request that fails until `untilMs`, after a first attempt that takes `firstMs`. */
async function outage(policy, untilMs, error = DOWN, firstMs = 0) {
  const start = Date.now();
  const attempts = [];
  const request = async () => {
    if (attempts.length === 0) vi.advanceTimersByTime(firstMs);
    attempts.push(Date.now() - start);
    if (attempts.at(-1) < untilMs) throw error;
    return 'ok';
  };
  const result = policy.run(request).catch((thrown) => thrown);
  await vi.runAllTimersAsync();
  return { result: await result, attempts };
}

test('an outage of 19 minutes is waited out, with back-off, jitter, and a line now and then', async () => {
  const { policy, told } = await newPolicy({ reached: true });
  const { result, attempts } = await outage(policy, 19 * MINUTE);
  expect(result).toBe('ok');
  expect(attempts.length).toBeLessThan(130);
  expect(attempts.at(-1)).toBeLessThanOrEqual(19 * MINUTE + 10_000);
  expect(told.length).toBeGreaterThan(30);
  expect(told.length).toBeLessThan(40);
  expect((await outage(policy, 19 * MINUTE)).attempts).not.toEqual(attempts);
});

test('the timeout counts from the first failure, however long the transfer had run', async () => {
  const { policy } = await newPolicy({ reached: true });
  const { result, attempts } = await outage(policy, Infinity, DOWN, 60 * MINUTE);
  expect([result, Math.round(attempts.at(-1) / MINUTE)]).toEqual([DOWN, 80]);
});

test('after one request has timed out, the next failure is fatal, unless a success came between', async () => {
  const { policy } = await newPolicy({ reached: true });
  await outage(policy, Infinity);
  expect(await outage(policy, Infinity)).toMatchObject({ result: { name: 'FatalError' }, attempts: [0] });
  await outage(policy, 0);
  expect((await outage(policy, MINUTE)).result).toBe('ok');
});

test('an endpoint that has never answered fails within seconds, but SlowDown is an answer', async () => {
  const { policy, told } = await newPolicy({ reached: false });
  const { result, attempts } = await outage(policy, MINUTE);
  expect([result, attempts.length > 2, attempts.at(-1) < 6500, told]).toEqual([DOWN, true, true, []]);
  expect((await outage(policy, MINUTE, Object.assign(new Error(), { name: 'SlowDown' }))).result).toBe('ok');
});

test('credentials that worked get two minutes to be renewed, and others none', async () => {
  const expired = Object.assign(new Error(), { name: 'ExpiredToken' });
  const { policy, told } = await newPolicy({ reached: true });
  expect((await outage(policy, 100_000, expired)).result).toBe('ok');
  expect(told[0]).toBe('The credentials have expired. Looking for new ones for up to 120 s.');
  const { result, attempts } = await outage(policy, Infinity, expired);
  expect([result, Math.floor(attempts.at(-1) / MINUTE)]).toEqual([expired, 2]);
  expect((await outage((await newPolicy({ reached: false })).policy, Infinity, expired)).attempts).toEqual([0]);
});
