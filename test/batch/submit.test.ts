/** What `submit` does after a request has failed. */
import { describe, expect, test } from 'vitest';
import { FatalError, RefusedError } from '../../src/batch/failures/errors.ts';
import { submit } from '../../src/batch/submit/submit.ts';
import { caseFile } from '../support/grids.ts';
import { memoryPipeline } from './memory-pipeline.ts';

const [ONE, OTHER] = ['staircase.in', 'lane-change.in'].map(caseFile);
const [READ_REPORT, READ_ANSWER] = ['read a.in.report.json', 'read a.out'];
const SOLVED = expect.stringMatching(/^solved: k = /);

/** Submits `a.in`, and gives its outcome. */
async function submitOne({ connection }, hooks = {}) {
  const files = [{ path: 'a.in', name: 'a.in', read: async () => ONE }];
  const out = { has: () => false, holds: () => false, read: () => undefined, save: () => {} };
  const [{ status, detail }] = await submit(connection, { files, prefix: '', out, ...hooks });
  return `${status}: ${detail}`;
}

/** The job for `a.in` ends after a second. */
function answering(options) {
  const pipeline = memoryPipeline(options);
  pipeline.at(1000, () => pipeline.solve('a.in'));
  return pipeline;
}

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
