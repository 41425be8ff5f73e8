/** A job under its retry policy, on a fake clock. */
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { functionBackoff } from '../../src/pipeline/function-backoff.ts';
import { runJob } from '../../src/pipeline/job.ts';
import { caseFile, text } from '../support/grids.ts';
import { httpError, MemoryBucket } from './memory-bucket.ts';

const TIMEOUT_MS = 120_000;
const INPUT = caseFile('staircase.in');
const ANSWER = text(caseFile('staircase.out'));
const SLOW_DOWN = httpError(503, 'SlowDown');
const DENIED = httpError(403, 'AccessDenied');
const MISSING = 'missing';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Runs a job on `input`, or with null on a deleted one. `faultAt` gives an error or MISSING to answer a call with. */
async function run(input, faultAt, sharesOutputs = false) {
  const [inputs, outputs] = [new MemoryBucket('in'), new MemoryBucket('out')];
  if (input) inputs.put('a.in', input);
  const start = Date.now();
  const calls = [];
  inputs.intercept = outputs.intercept = async (action, perform) => {
    const call = { action, ms: Date.now() - start, nth: 1 + calls.filter((other) => other.action === action).length };
    calls.push(call);
    const fault = faultAt(call, inputs, outputs);
    if (fault instanceof Error) throw fault;
    return fault === MISSING ? undefined : perform();
  };
  const remainingMs = () => start + TIMEOUT_MS - Date.now();
  const job = runJob({
    inputs,
    outputs,
    key: 'a.in',
    retry: functionBackoff(remainingMs, () => {}),
    sharesOutputs,
  }).then(
    (result) => result?.report.status ?? 'skipped',
    (error) => error.message,
  );
  await vi.runAllTimersAsync();
  return { ending: await job, outputs, calls, actions: calls.map(({ action }) => action) };
}

describe('a failed call', () => {
  test.each([
    ['read', INPUT, 'solved'],
    ['write', INPUT, 'solved'],
    ['head', INPUT, 'solved'],
    ['remove', 'bad', 'rejected'],
    ['lists', null, 'skipped'],
  ])('to %s is repeated through a minute of SlowDown', async (slow, input, expected) => {
    const { ending, calls } = await run(input, ({ action, ms }) => action === slow && ms < 60_000 && SLOW_DOWN);
    expect(ending).toBe(expected);
    expect(calls.at(-1).ms).toBeGreaterThanOrEqual(60_000);
  });

  test.each([
    new Error('aborted'),
    httpError(500, 'InternalError'),
    httpError(429, 'TooManyRequests'),
    httpError(400, 'RequestTimeout'),
    httpError(400, 'KMS.ThrottlingException'),
    httpError(403, 'RequestTimeTooSkewed'),
  ])('is repeated after %s, and no other call is', async (error) => {
    const { actions, outputs } = await run(INPUT, ({ action, nth }) => action === 'write' && nth === 1 && error);
    expect(actions).toEqual(['read', 'write', 'write', 'write', 'head']);
    expect(outputs.text('a.out')).toBe(ANSWER);
  });

  test.each([DENIED, httpError(301, 'PermanentRedirect'), httpError(404, 'NoSuchBucket')])(
    'is not repeated after %s',
    async (error) => {
      const { ending, actions } = await run(INPUT, ({ action }) => action === 'write' && error);
      expect([ending, actions]).toEqual([error.name, ['read', 'write']]);
    },
  );

  test('is repeated with growing, random pauses, and given up in time to say why', async () => {
    const [one, other] = [await run(INPUT, () => SLOW_DOWN), await run(INPUT, () => SLOW_DOWN)];
    expect(one.ending).toBe('SlowDown');
    const times = one.calls.map(({ ms }) => ms);
    expect(times.at(-1)).toBe(90_000);
    expect(times[1]).toBeLessThanOrEqual(200);
    expect(times.length).toBeLessThan(30);
    expect(other.calls).not.toEqual(one.calls);
  });
});

describe('a 404', () => {
  test('that passes does not lose the upload, even if a listing would have lacked it too', async () => {
    const { outputs } = await run(INPUT, ({ action, nth }) => /read|lists/.test(action) && nth <= 3 && MISSING);
    expect(outputs.text('a.out')).toBe(ANSWER);
  });

  test('that passes does not hide an overwrite from the second check', async () => {
    const { ending } = await run(INPUT, ({ action, nth }, inputs) => {
      if (action !== 'head' || nth > 1) return undefined;
      inputs.put('a.in', 'bad');
      return MISSING;
    });
    expect(ending).toBe('rejected');
  });

  test('that lasts, for an input that is listed, is left for Lambda to retry', async () => {
    const { ending } = await run(INPUT, ({ action }) => action === 'read' && MISSING);
    expect(ending).toBe('S3 lists the input, but answers 404 for it');
  });

  test('for an input that was really deleted is no failure', async () => {
    const { ending, actions } = await run(null, () => undefined);
    expect([ending, actions]).toEqual(['skipped', ['read', 'read', 'read', 'read', 'lists']]);
  });
});

describe('a 403', () => {
  test('for a deleted input is no failure', async () => {
    expect((await run(null, ({ action }) => action === 'read' && DENIED)).ending).toBe('skipped');
  });

  test('for an input that is deleted during the job is no failure', async () => {
    const { ending } = await run(INPUT, ({ action }, inputs) => {
      if (action === 'write') inputs.objects.clear();
      return action === 'head' && DENIED;
    });
    expect(ending).toBe('solved');
  });

  test.each([/read/, /read|lists/])('for an input that exists fails at once: %s', async (denied) => {
    const { ending, actions } = await run(INPUT, ({ action }) => denied.test(action) && DENIED);
    expect([ending, actions]).toEqual(['AccessDenied', ['read', 'lists']]);
  });
});

describe('in an output bucket that was passed in', () => {
  const [ANSWER_KEY, REPORT_KEY] = ['a.out', 'a.in.report.json'];
  const inTheWay = (key) => `s3://out/${key} is in the way, as the pipeline did not write it: move it, and retry`;

  /** The bucket starts with results under the keys `earlier`. `faultAt` gets a call and the bucket. */
  const runShared = (input, earlier, faultAt = (_call, _outputs) => {}) =>
    run(
      input,
      (call, _, outputs) => {
        if (call.action !== 'read') return faultAt(call, outputs);
        for (const key of earlier) outputs.put(key, 'earlier', { 'input-etag': 'earlier' });
      },
      true,
    );

  test.each([
    [INPUT, 'solved', ANSWER],
    ['bad', 'rejected', undefined],
  ])('earlier results are replaced or deleted: %#', async (input, status, answer) => {
    const { ending, outputs } = await runShared(input, [ANSWER_KEY, REPORT_KEY]);
    expect([ending, outputs.text(ANSWER_KEY)]).toEqual([status, answer]);
    expect(JSON.parse(outputs.text(REPORT_KEY)).status).toBe(status);
  });

  test('an answer that is not there is not deleted, since the user may write one at any time', async () => {
    expect((await runShared('bad', [])).actions).toEqual(['read', 'lists', 'lists', 'write', 'head']);
  });

  test.each([
    ['an answer', INPUT, ANSWER_KEY],
    ['an answer that would be deleted', 'bad', ANSWER_KEY],
    ['a report', INPUT, REPORT_KEY],
  ])("the user's object in the place of %s stays, whenever it comes", async (_, input, key) => {
    for (const earlier of [[], [ANSWER_KEY, REPORT_KEY]]) {
      const endings = new Set();
      const { calls } = await runShared(input, earlier);
      for (let moment = 1; moment < calls.length; moment++) {
        let count = 0;
        const { ending, outputs } = await runShared(input, earlier, (_, outputs) => {
          if (++count === moment) outputs.put(key, 'mine');
        });
        expect(outputs.text(key), `before call ${moment}`).toBe('mine');
        endings.add(ending);
      }
      expect([...endings]).toEqual([inTheWay(key), expect.stringMatching(/^(solved|rejected)$/)]);
    }
  });

  test("a job that meets the user's object fails at once", async () => {
    const { actions } = await runShared(INPUT, [], (_, outputs) => outputs.put(ANSWER_KEY, 'mine'));
    expect(actions).toEqual(['read', 'lists', 'head']);
  });

  test.each([
    ['head', DENIED],
    ['head', undefined],
    ['write', undefined],
    ['write', httpError(409, 'ConditionalRequestConflict')],
  ])('a result that goes just before the %s is written anew: %s', async (before, fault) => {
    const { outputs } = await runShared(INPUT, [ANSWER_KEY], ({ action, nth }, outputs) => {
      if (action === before && nth === 1 && outputs.objects.delete(ANSWER_KEY)) return fault;
    });
    expect(outputs.text(ANSWER_KEY)).toBe(ANSWER);
  });

  test.each([
    [DENIED, 'AccessDenied'],
    [MISSING, 'S3 lists s3://out/a.out, but answers 404 for it'],
  ])('an object that cannot be looked at is left alone: %s', async (fault, message) => {
    const { ending, outputs } = await runShared('bad', [ANSWER_KEY], ({ action }) => action === 'head' && fault);
    expect([ending, outputs.text(ANSWER_KEY)]).toEqual([message, 'earlier']);
  });
});

test('an input that never stops changing throws after a few rounds', async () => {
  const change = ({ action, nth }, inputs) => action === 'head' && inputs.put('a.in', INPUT + '\n'.repeat(nth));
  expect((await run(INPUT, change)).ending).toBe('the input changed during each of 4 rounds');
});
