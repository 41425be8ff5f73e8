/** What `submit` uploads, fetches and triggers again, and what it does after a request has failed. */
import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { FatalError, RefusedError } from '../../src/batch/failures/errors.ts';
import { RetriggerSchedule } from '../../src/batch/submit/retrigger-schedule.ts';
import { submit } from '../../src/batch/submit/submit.ts';
import { caseFile } from '../support/grids.ts';
import { MINUTE, memoryPipeline } from './memory-pipeline.ts';

const [ONE, OTHER] = ['staircase.in', 'lane-change.in'].map(caseFile);
const [READ_REPORT, READ_ANSWER] = ['read a.in.report.json', 'read a.out'];
const REPLACED = 'failed: someone replaced or deleted the input; use another --prefix';
const SOLVED = expect.stringMatching(/^solved: k = /);

const fileNamed = (name) => ({ path: name, name, read: async () => ONE });

/** Submits `a.in`, or the files of `batch`, and gives the outcome of the first. */
async function submitOne({ connection }, batch = {}) {
  const files = [fileNamed('a.in')];
  const out = { has: () => false, holds: () => false, read: () => undefined, save: () => {} };
  const [{ status, detail }] = await submit(connection, { files, prefix: '', out, ...batch });
  return `${status}: ${detail}`;
}

/** The job for `a.in` ends after a second. */
function answering(options) {
  const pipeline = memoryPipeline(options);
  pipeline.at(1000, () => pipeline.solve('a.in'));
  return pipeline;
}

test.each([
  ['replaced', (inputs) => inputs.put('a.in', OTHER)],
  ['deleted', (inputs) => inputs.objects.delete('a.in')],
])('a wait that is given up says that the input was %s meanwhile', async (_, change) => {
  const pipeline = memoryPipeline();
  // At the last moment, since a second trigger would notice it first.
  pipeline.at(MINUTE, () => change(pipeline.inputs));
  expect(await submitOne(pipeline)).toBe(REPLACED);
});

test('the loser of a race for 40 keys is told within a minute, and triggers no job', async () => {
  const pipeline = memoryPipeline({ timeoutMs: 20 * MINUTE });
  const names = Array.from({ length: 40 }, (_, at) => `${at}.in`);
  pipeline.at(100, () => names.map((key) => pipeline.solve(key, OTHER)));
  const outcomes = [];
  const onOutcome = ({ status, detail }) => outcomes.push(`${status}: ${detail}`);
  await submitOne(pipeline, { files: names.map(fileNamed), onOutcome });
  expect([outcomes, pipeline.told]).toEqual([Array(40).fill(REPLACED), []]);
  expect(pipeline.now).toBeLessThan(MINUTE);
  expect(pipeline.requests.filter((call) => call.startsWith('upload'))).toHaveLength(40);
});

describe('a result that cannot be fetched', () => {
  test.each([READ_REPORT, READ_ANSWER])('is fetched again after a passing error in "%s"', async (call) => {
    const pipeline = answering();
    pipeline.fail(call, new Error('reset'), 2);
    expect(await submitOne(pipeline)).toEqual(SOLVED);
  });

  test('times out with the error, if that never passes', async () => {
    const pipeline = answering();
    pipeline.fail(READ_ANSWER, new Error('reset'));
    expect(await submitOne(pipeline)).toBe('timed out: cannot fetch the result: reset');
  });

  test('is not blamed on an error that has passed', async () => {
    const pipeline = answering();
    pipeline.at(1000, () => pipeline.outputs.objects.delete('a.out'));
    pipeline.fail(READ_REPORT, new Error('reset'), 1);
    expect(await submitOne(pipeline)).toMatch(/^timed out: no result yet/);
  });

  test('fails at once if it is refused', async () => {
    const pipeline = answering();
    pipeline.fail(READ_ANSWER, new RefusedError('denied'));
    expect([await submitOne(pipeline), pipeline.count(READ_ANSWER)]).toEqual([
      'failed: cannot fetch the result: denied',
      1,
    ]);
  });
});

test('a current report is read again until its answer is there', async () => {
  const pipeline = answering();
  pipeline.at(1000, () => {
    const answer = pipeline.outputs.objects.get('a.out');
    pipeline.outputs.objects.delete('a.out');
    pipeline.at(5000, () => pipeline.outputs.objects.set('a.out', answer));
  });
  expect(await submitOne(pipeline)).toEqual(SOLVED);
});

test.each([
  ['is of an earlier version', undefined],
  ['is refused', new RefusedError('archived')],
])('an old report that %s is read once, and its successor is taken', async (_, error) => {
  const pipeline = memoryPipeline();
  pipeline.solve('a.in', OTHER);
  pipeline.at(20_000, () => pipeline.solve('a.in'));
  if (error) pipeline.fail(READ_REPORT, error, 1);
  expect([await submitOne(pipeline), pipeline.count(READ_REPORT)]).toEqual([SOLVED, 2]);
  // Its size shows that the input has changed.
  expect(pipeline.count('head a.in')).toBe(0);
});

describe('expired credentials end the run, and fail no file,', () => {
  /** As under KMS, the ETag does not show that the bucket holds the file already. */
  const withOpaqueInput = (pipeline) => pipeline.inputs.put('a.in', Buffer.alloc(ONE.length));

  test.each([
    ['in the upload', 'upload a.in', () => {}],
    ['in the look at an old report', 'head a.in.report.json', withOpaqueInput],
    ['in the look at an old input', 'head a.in', withOpaqueInput],
    ['in the fetch of the report', READ_REPORT, () => {}],
    ['in the fetch of the answer', READ_ANSWER, () => {}],
  ])('%s', async (_, call, prepare) => {
    const pipeline = answering();
    prepare(pipeline);
    pipeline.fail(call, new FatalError('renew them'), 1);
    await expect(submitOne(pipeline)).rejects.toThrow('renew them');
  });

  test('in the upload that triggers a lost job again', async () => {
    const pipeline = memoryPipeline();
    pipeline.at(1000, () => pipeline.fail('upload a.in', new FatalError('renew them'), 1));
    await expect(submitOne(pipeline)).rejects.toThrow('renew them');
  });
});

describe('under KMS, an input of the same size is uploaded again', () => {
  const digestOf = (data) => ({ 'input-sha256': createHash('sha256').update(data).digest('hex') });
  const CORRECTED = Buffer.alloc(ONE.length);
  const putReport = ({ outputs }, etag, data) =>
    outputs.put('a.in.report.json', '', { 'input-etag': etag, ...digestOf(data) });
  const replaceAfterListing = (pipeline) => {
    pipeline.onRequest = (call) => call === 'head a.in' && pipeline.inputs.put('a.in', ONE, digestOf(ONE));
  };

  test.each([
    ['unless its own digest is that of the file', ONE, () => {}, 0],
    ['if its digest is another', CORRECTED, () => {}, 1],
    ["if its report's digest is another", CORRECTED, (pipeline) => putReport(pipeline, 'opaque', CORRECTED), 1],
    ["if only an earlier version's report has the digest", CORRECTED, (pipeline) => putReport(pipeline, 'old', ONE), 1],
    ['if only a later version has the digest', CORRECTED, replaceAfterListing, 1],
  ])('%s', async (_, stored, prepare, uploads) => {
    const pipeline = answering();
    pipeline.inputs.put('a.in', stored, digestOf(stored));
    pipeline.inputs.objects.get('a.in').etag = 'opaque';
    prepare(pipeline);
    expect([await submitOne(pipeline), pipeline.count('upload a.in')]).toEqual([SOLVED, uploads]);
  });
});

describe('a job is triggered again', () => {
  /** An invocation runs the job, unless `error` is given. */
  function withFunction(error = undefined) {
    const invokedAt = [];
    const invoke = async (key) => {
      invokedAt.push(pipeline.now);
      if (error) throw error;
      pipeline.solve(key);
    };
    const pipeline = memoryPipeline({ solver: { canInvoke: async () => true, invoke }, concurrency: 1 });
    return { pipeline, invokedAt };
  }

  test('never for an input that has its result, which takes no wait', async () => {
    const { pipeline, invokedAt } = withFunction();
    pipeline.solve('a.in', ONE);
    expect([await submitOne(pipeline), invokedAt]).toEqual([SOLVED, []]);
    expect(pipeline.requests).toEqual(['list inputs', 'list outputs', READ_REPORT, READ_ANSWER]);
  });

  test('at once for an input that an earlier run left with none', async () => {
    const { pipeline, invokedAt } = withFunction();
    pipeline.inputs.put('a.in', ONE);
    expect([await submitOne(pipeline), invokedAt]).toEqual([SOLVED, [0]]);
  });

  test('only after a silence for a new upload, and the user is told', async () => {
    const { pipeline, invokedAt } = withFunction();
    expect([await submitOne(pipeline), invokedAt[0] >= 20_000]).toEqual([SOLVED, true]);
    expect(pipeline.told).toEqual([expect.stringMatching(/^Waiting for 1 result.* by invoking the function/)]);
  });

  test('by an upload if the invocation fails, and the other files skip the invocation', async () => {
    const { pipeline, invokedAt } = withFunction(new Error('denied'));
    pipeline.at(30_000, () => ['a.in', 'b.in'].map((key) => pipeline.solve(key)));
    await submitOne(pipeline, { files: ['a.in', 'b.in'].map(fileNamed) });
    expect([invokedAt.length, pipeline.count('upload a.in'), pipeline.count('upload b.in')]).toEqual([1, 2, 2]);
  });

  test('for two more inputs with each that answers, and no more until the next does', () => {
    const schedule = new RetriggerSchedule(0, 0, 20 * MINUTE, true);
    expect(schedule.due(0).count).toBe(4);
    schedule.recordResults(100, 3, 0);
    expect([schedule.due(100).count, schedule.due(200).count]).toEqual([6, 0]);
  });

  test('for at most 100 inputs that have yet to answer', () => {
    const schedule = new RetriggerSchedule(0, 0, 20 * MINUTE, false);
    schedule.recordResults(100, 80, 0);
    expect(schedule.due(100).count).toBe(100);
    schedule.recordResults(200, 10, 0);
    expect(schedule.due(200).count).toBe(10);
  });

  test('in growing numbers, however many earlier probes went unanswered', () => {
    const schedule = new RetriggerSchedule(0, 0, 20 * MINUTE, true);
    for (let probe = 0; probe <= 30; probe++) schedule.due(probe * 2 * MINUTE);
    schedule.recordResults(60 * MINUTE + 100, 4, 0);
    expect(schedule.due(60 * MINUTE + 100).count).toBe(8);
  });
});

test('a name that would trigger no job fails at once, and is not uploaded', async () => {
  const pipeline = memoryPipeline({ target: { inputSuffix: '.txt' } });
  expect(await submitOne(pipeline)).toMatch(/^failed: not uploaded: only a name that ends in ".txt"/);
  expect(pipeline.requests).toEqual([]);
});

test('a wrong answer from an earlier run is set aside if no new one comes', async () => {
  const setAside = [];
  const out = { has: (name) => name === 'a.out', read: (name) => (name === 'a.out' ? Buffer.from('0\n') : undefined) };
  const outcome = await submitOne(memoryPipeline(), { out: { ...out, backUp: (name) => setAside.push(name) } });
  expect([outcome, setAside]).toEqual([expect.stringMatching(/^timed out: no result yet/), ['a.out']]);
});

describe('a denial of every upload', () => {
  /** As the connection does, this lets `denials` see the failure. */
  function denyUploads({ inputs, connection }) {
    const cause = Object.assign(new Error(), { name: 'AccessDenied' });
    inputs.upload = () => connection.denials.watch('upload', Promise.reject(new RefusedError('denied', { cause })));
  }

  test('ends the run, as the permission must be missing', async () => {
    const pipeline = memoryPipeline();
    denyUploads(pipeline);
    await expect(submitOne(pipeline)).rejects.toThrow(FatalError);
  });

  test('fails only the new files, if others have their answers', async () => {
    const pipeline = memoryPipeline();
    pipeline.solve('b.in', ONE);
    denyUploads(pipeline);
    expect(await submitOne(pipeline, { files: ['a.in', 'b.in'].map(fileNamed) })).toBe('failed: denied');
  });
});

test('a stack that is gone gets no upload', async () => {
  const pipeline = memoryPipeline({ solver: { canInvoke: () => Promise.reject(new FatalError('no function')) } });
  await expect(submitOne(pipeline)).rejects.toThrow('no function');
  expect(pipeline.count('upload a.in')).toBe(0);
});

test('a stack that is destroyed during the wait ends the run', async () => {
  const canInvoke = async () => (pipeline.now > 0 ? Promise.reject(new FatalError('no function')) : false);
  const pipeline = memoryPipeline({ solver: { canInvoke } });
  await expect(submitOne(pipeline)).rejects.toThrow('no function');
});

test('each file counts as sent and gets one outcome, even if it cannot be read', async () => {
  const pipeline = answering();
  const files = [fileNamed('a.in'), { ...fileNamed('b.in'), read: () => Promise.reject(new Error('gone')) }];
  const shown = [];
  const onOutcome = ({ file, status }) => shown.push(`${file.name} ${status}`);
  await submitOne(pipeline, { files, onOutcome, onSent: () => shown.push('sent') });
  expect(shown.sort()).toEqual(['a.in solved', 'b.in failed', 'sent', 'sent']);
  expect(pipeline.requests.at(-1)).toBe(READ_ANSWER);
});
