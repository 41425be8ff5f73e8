/** Waiting for results, on a clock that only the test moves. */
import { describe, expect, test } from 'vitest';
import { BatchBucket } from '../../src/batch/connect/batch-bucket.ts';
import { DEFAULT_OPTIONS } from '../../src/batch/connect/connection.ts';
import { Denials } from '../../src/batch/failures/denials.ts';
import { awaitStatuses } from '../../src/batch/status/await-statuses.ts';
import { waitForResults } from '../../src/batch/wait.ts';
import { reportKeyOf } from '../../src/pipeline/keys.ts';
import { writeReport } from '../../src/pipeline/report.ts';
import { resultOf } from '../../src/pipeline/result.ts';
import { bytes } from '../support/grids.ts';

function newClock() {
  const sleep = async (ms) => {
    clock.ms += ms;
  };
  const clock = { ms: 0, now: () => clock.ms, sleep };
  return clock;
}

test('time spent between polls, as in uploading again, is no silence', async () => {
  const clock = newClock();
  let polls = 0;
  const poll = async () => (++polls < 3 ? { ended: [], waiting: 1 } : { ended: ['a'], waiting: 0 });
  const silences = [];
  await waitForResults({ clock, timeoutMs: 10_000 }, poll, async ({ silentMs }) => {
    silences.push(silentMs);
    await clock.sleep(60_000);
    return true;
  });
  expect([polls, silences]).toEqual([3, [0, 100]]);
});

test('polls slow down while nothing happens, and speed up after a result or a new trigger', async () => {
  const clock = newClock();
  const polledAt = [];
  const poll = async () => ({ ended: polledAt.push(clock.ms) === 7 ? ['a'] : [], waiting: 11 - polledAt.length });
  await waitForResults({ clock, timeoutMs: 60_000 }, poll, () => polledAt.length === 9);
  const pauses = polledAt.slice(1).map((ms, at) => ms - polledAt[at]);
  expect(pauses).toEqual([200, 400, 800, 1600, 2000, 2000, 100, 200, 100, 200]);
});

describe('status --wait on a bucket of 50 pages', () => {
  const [PAGE, PAGE_MS, DUE_MS] = [10, 200, 600_000];
  const KEYS = Array.from({ length: 50 * PAGE }, (_, at) => `${1000 + at}.in`);

  /** Every input is bad, so a report is its whole result. Those of `late` appear after ten minutes. */
  async function waitFor(late, options = {}) {
    const clock = newClock();
    let listingMs = 0;
    const bucketOf = (keys) =>
      Object.assign(new BatchBucket(undefined, ''), {
        page: async ({ StartAfter = '', ContinuationToken = StartAfter }) => {
          listingMs += PAGE_MS;
          await clock.sleep(PAGE_MS);
          const rest = keys().filter((key) => key > ContinuationToken);
          const entries = rest.slice(0, PAGE).map((key) => ({ key, etag: 'e', size: 3 }));
          return { entries, next: rest.length > PAGE ? rest[PAGE - 1] : undefined };
        },
        read: async (key) => ({ bytes: writeReport(resultOf({ key, etag: 'e', size: 3 }, bytes('bad')).report) }),
      });
    const inputs = bucketOf(() => KEYS);
    const outputs = bucketOf(() => KEYS.filter((key) => clock.ms >= DUE_MS || !late.includes(key)).map(reportKeyOf));
    const connection = { ...DEFAULT_OPTIONS, target: {}, denials: new Denials(), clock, inputs, outputs, ...options };
    const statuses = await awaitStatuses(connection, { prefix: '' }, () => {});
    expect(statuses.map(({ key }) => key)).toEqual(KEYS);
    return { unanswered: statuses.filter(({ status }) => status !== 'rejected').length, listingMs, ms: clock.ms };
  }

  test.each([
    ['one input', KEYS.slice(-1), 25_000],
    ['inputs on every page', KEYS.filter((_, at) => at % PAGE === 5), 120_000],
  ])('lists for under a third of the time while it waits for %s', async (_, late, lagMs) => {
    const { unanswered, listingMs, ms } = await waitFor(late);
    expect(unanswered).toBe(0);
    expect(listingMs / ms).toBeLessThan(1 / 3);
    expect(ms - DUE_MS).toBeLessThan(lagMs);
  });

  test('still gives every status when it gives up', async () => {
    expect(await waitFor(KEYS.slice(-2), { timeoutMs: 60_000 })).toMatchObject({ unanswered: 2 });
  });
});
