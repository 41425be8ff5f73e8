/** `submit` with its default settings, against a model of a new AWS account in which no real time passes. */
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { mersenne } from 'pure-rand/generator/mersenne';
import { describe, expect, test } from 'vitest';
import { DEFAULT_OPTIONS } from '../../src/batch/connect/connection.ts';
import { Denials } from '../../src/batch/failures/denials.ts';
import { submit } from '../../src/batch/submit/submit.ts';
import { answerKeyOf, INPUT_ETAG, reportKeyOf } from '../../src/pipeline/keys.ts';
import { writeReport } from '../../src/pipeline/report.ts';
import { resultOf } from '../../src/pipeline/result.ts';
import { bytes, caseFile } from '../support/grids.ts';

const MINUTE = 60_000;
const STEP_MS = 100;
const UPLOAD_MS = 5;
const CONCURRENCY = 10;
const MANY = process.env.SWEEP === 'all' ? 5000 : 1000;
const INPUT = caseFile('staircase.in');

/** Lambda as documented: a throttled event comes back after a second, then twice as late, up to five minutes. */
function accountWith({ mayInvoke = true, jobMs = 400, loses = () => false, fails = () => false, busyUntil = 0 }) {
  const generator = mersenne(1);
  const [inputs, outputs, agenda] = [new Map(), new Map(), new Map()];
  const account = { now: 0, retriggers: [], throttles: 0, inputs };
  let [step, running, versions] = [0, 0, 0];

  const after = (ms, action) => {
    const due = step + Math.ceil(ms / STEP_MS);
    if (!agenda.has(due)) agenda.set(due, []);
    agenda.get(due).push(action);
  };
  const pass = (ms) => {
    for (account.now += ms; (step + 1) * STEP_MS <= account.now; ) for (const act of agenda.get(++step) ?? []) act();
  };
  const finish = (key) => {
    running--;
    if (fails(key)) return;
    const { etag, bytes } = inputs.get(key);
    const { report, answer } = resultOf({ key, etag, size: bytes.length }, bytes);
    const stored = { etag: `of-${etag}`, metadata: { [INPUT_ETAG]: etag } };
    outputs.set(answerKeyOf(key), { ...stored, bytes: answer });
    outputs.set(reportKeyOf(key), { ...stored, bytes: writeReport(report) });
  };
  const deliver = (key, backOff = 1000) => {
    if (running < CONCURRENCY && account.now >= busyUntil) {
      running++;
      return after(jobMs, () => finish(key));
    }
    account.throttles++;
    after(uniformInt(generator, 0.8 * backOff, backOff), () => deliver(key, Math.min(2 * backOff, 5 * MINUTE)));
  };
  const finder = (bucket) => async (_, keys) =>
    new Map(keys.filter((key) => bucket.has(key)).map((key) => [key, bucket.get(key)]));

  account.connection = {
    ...DEFAULT_OPTIONS,
    target: {},
    denials: new Denials(),
    clock: { now: () => account.now, sleep: async (ms) => pass(ms) },
    outputs: { find: finder(outputs), read: async (key) => outputs.get(key) },
    inputs: {
      find: finder(inputs),
      upload: async (key, bytes) => {
        if (inputs.has(key)) account.retriggers.push({ key, at: account.now, by: 'upload' });
        // As under KMS, where the same bytes get a new ETag.
        const etag = `version-${versions++}`;
        inputs.set(key, { etag, bytes });
        if (!loses(account.now, key)) deliver(key);
        pass(UPLOAD_MS);
        return etag;
      },
    },
    solver: {
      canInvoke: async () => mayInvoke,
      invoke: async (key) => {
        account.retriggers.push({ key, at: account.now, by: 'invocation' });
        deliver(key);
      },
    },
  };
  return account;
}

/** Returns the outcomes of the files that got no answer. */
async function run(account, length, read = async () => INPUT) {
  const files = Array.from({ length }, (_, at) => ({ path: `${at}.in`, name: `${at}.in`, read }));
  const saved = new Set();
  const out = { has: () => false, holds: () => false, read: () => undefined, save: (name) => saved.add(name) };
  const outcomes = await submit(account.connection, { files, prefix: '', out });
  const unsolved = outcomes.filter(({ status }) => status !== 'solved');
  expect([outcomes.length, saved.size]).toEqual([length, 2 * (length - unsolved.length)]);
  return unsolved;
}

describe.each([
  ['invocation', true],
  ['upload', false],
])('triggering again by %s', (by, mayInvoke) => {
  test.each([3, MANY])('%i files are answered, though the trigger is dead for five minutes', async (length) => {
    const account = accountWith({ mayInvoke, loses: (now) => now < 5 * MINUTE });
    expect(await run(account, length)).toEqual([]);
    expect(account.retriggers[0].at - length * UPLOAD_MS).toBeLessThan(MINUTE);
    expect(new Set(account.retriggers.map((retrigger) => retrigger.by))).toEqual(new Set([by]));
    expect(account.retriggers.length).toBeLessThan(length + 50);
    expect(account.now).toBeLessThan((mayInvoke ? 8 : 14) * MINUTE);
  });

  test.each([400, 3000])('many jobs of %i ms, ten at a time, are not made many more', async (jobMs) => {
    const account = accountWith({ mayInvoke, jobMs });
    expect(await run(account, MANY)).toEqual([]);
    expect(account.throttles).toBeGreaterThan(2 * MANY);
    expect(account.retriggers.length).toBeLessThan(200);
  });

  test('lost events are made up for in a throttled batch', async () => {
    const account = accountWith({ mayInvoke, loses: (now) => now < (MANY / 5) * UPLOAD_MS });
    expect(await run(account, MANY)).toEqual([]);
    expect(account.retriggers.length).toBeLessThan(MANY / 5 + 200);
  });

  test('a function that other work shuts out for twelve minutes is outlasted, and seldom triggered again', async () => {
    const account = accountWith({ mayInvoke, busyUntil: 12 * MINUTE });
    expect(await run(account, MANY)).toEqual([]);
    expect(account.retriggers.filter(({ at }) => at < 12 * MINUTE).length).toBeLessThan(32);
  });

  test('inputs that always fail hold up no others, and time out', async () => {
    const fails = (key) => Number.parseInt(key, 10) < 6;
    const account = accountWith({ mayInvoke, fails, loses: (now) => now < 1000 });
    expect((await run(account, 40)).map(({ status }) => status)).toEqual(Array(6).fill('timed out'));
    expect(account.retriggers.length).toBeLessThan(100);
  });
});

test('a healthy pipeline is never triggered again', async () => {
  const account = accountWith({});
  expect([await run(account, 100), account.retriggers]).toEqual([[], []]);
});

test("triggering again never overwrites someone else's upload", async () => {
  const theirs = { etag: 'theirs', bytes: INPUT };
  const account = accountWith({ mayInvoke: false, loses: (_, key) => account.inputs.set(key, theirs) });
  expect(await run(account, 1)).toMatchObject([{ detail: expect.stringMatching(/^someone replaced/) }]);
  expect(account.retriggers).toEqual([]);
});

test('triggering again never uploads other bytes than were submitted', async () => {
  const account = accountWith({ mayInvoke: false, loses: () => true });
  const unsolved = await run(account, 1, async () => (account.now === 0 ? INPUT : bytes('')));
  expect(unsolved).toMatchObject([{ detail: expect.stringMatching(/the file has changed/) }]);
  expect(account.retriggers).toEqual([]);
});
