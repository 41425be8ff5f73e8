/** `status`, its wait and `retry`, when inputs arrive late and requests fail. */
import { describe, expect, test } from 'vitest';
import { FatalError } from '../../src/batch/failures/errors.ts';
import { awaitStatuses } from '../../src/batch/status/await-statuses.ts';
import { retry } from '../../src/batch/status/invoke-unanswered.ts';
import { listStatuses } from '../../src/batch/status/status.ts';
import { caseFile } from '../support/grids.ts';
import { MINUTE, memoryPipeline } from './memory-pipeline.ts';

const [ONE, OTHER] = ['staircase.in', 'lane-change.in'].map(caseFile);

async function statusesBy(work, { connection }, onProgress = () => {}) {
  const statuses = await work(connection, { prefix: '' }, onProgress);
  return statuses.map(({ key, status }) => `${key} ${status}`);
}

test('expired credentials end the listing, and make no result look stale', async () => {
  const pipeline = memoryPipeline();
  pipeline.solve('a.in', ONE);
  pipeline.fail('read a.in.report.json', new FatalError('renew them'));
  await expect(statusesBy(listStatuses, pipeline)).rejects.toThrow('renew them');
});

test('a folder marker and a file with another suffix are no inputs', async () => {
  const pipeline = memoryPipeline({ target: { inputSuffix: '.in' } });
  pipeline.inputs.put('a.in', ONE);
  pipeline.inputs.put('notes.txt', ONE);
  pipeline.inputs.put('round/', '');
  expect(await statusesBy(listStatuses, pipeline)).toEqual(['a.in unanswered']);
  pipeline.connection.target = {};
  expect(await statusesBy(listStatuses, pipeline)).toEqual(['a.in unanswered', 'notes.txt unanswered']);
});

test('with no prefix, nothing is said of what else a prefix takes in', async () => {
  const pipeline = memoryPipeline();
  for (const key of ['/a.in', 'b.in']) pipeline.inputs.put(key, ONE);
  await statusesBy(listStatuses, pipeline);
  expect(pipeline.told).toEqual([]);
});

describe('retry', () => {
  test('queues and counts each input that lacks a result, unless no job could answer it', async () => {
    const [invoked, shown] = [[], []];
    const pipeline = memoryPipeline({ solver: { invoke: async (key) => invoked.push(key) } });
    pipeline.solve('done.in', ONE);
    for (const key of ['lost.in', 'x'.repeat(1020)]) pipeline.inputs.put(key, ONE);
    const onProgress = (stage, done, total) => stage === 'queued' && shown.push(`${done}/${total}`);
    const { retried } = await retry(pipeline.connection, { prefix: '' }, onProgress);
    expect(retried.map(({ problem }) => problem)).toEqual([undefined, expect.stringMatching(/^the key is too long/)]);
    expect([invoked, shown]).toEqual([['lost.in'], ['1/2', '2/2']]);
  });

  test('says how to name the function if it has none', async () => {
    await expect(retry(memoryPipeline().connection, { prefix: '' }, () => {})).rejects.toThrow('pass --function');
  });
});

describe('status --wait', () => {
  const wait = (pipeline, onProgress) => statusesBy(awaitStatuses, pipeline, onProgress);

  /** `late.in` is answered at `ms`. */
  function withLateInput(ms) {
    const pipeline = memoryPipeline();
    pipeline.inputs.put('late.in', ONE);
    pipeline.at(ms, () => pipeline.solve('late.in'));
    return pipeline;
  }

  test('with nothing to wait for, lists each bucket once', async () => {
    const pipeline = memoryPipeline();
    pipeline.solve('a.in', ONE);
    expect(await wait(pipeline)).toEqual(['a.in solved']);
    expect([pipeline.count('list inputs'), pipeline.count('list outputs'), pipeline.now]).toEqual([1, 1, 0]);
  });

  test('waits for an input that arrives during the last poll', async () => {
    const pipeline = withLateInput(1000);
    pipeline.at(1000, () => pipeline.inputs.put('new.in', OTHER));
    pipeline.at(9000, () => pipeline.solve('new.in'));
    expect(await wait(pipeline)).toEqual(['late.in solved', 'new.in solved']);
  });

  test('counts each result as it comes', async () => {
    const pipeline = withLateInput(9000);
    pipeline.inputs.put('early.in', OTHER);
    pipeline.at(1000, () => pipeline.solve('early.in'));
    const shown = new Set();
    await wait(pipeline, (stage, done, total) => stage === 'done' && shown.add(`${done}/${total}`));
    expect([...shown]).toEqual(['0/2', '1/2', '2/2']);
  });

  test.each([
    ['newer inputs keep getting results', (turn) => `new-${turn}.in`],
    ['an input keeps being corrected and solved again', () => 'new.in'],
  ])('outlasts its timeout while %s', async (_, keyOf) => {
    const pipeline = withLateInput(5 * MINUTE);
    for (let turn = 0; turn < 7; turn++)
      pipeline.at(turn * 40_000 + 1, () => pipeline.solve(keyOf(turn), turn % 2 ? ONE : OTHER));
    expect(await wait(pipeline)).toContain('late.in solved');
    expect(pipeline.told.join()).not.toContain('Gave up');
  });

  test('gives up once no input gets a result, though more arrive', async () => {
    const pipeline = withLateInput(Infinity);
    pipeline.solve('done.in', OTHER);
    pipeline.at(1000, () => pipeline.solve('new.in', OTHER));
    pipeline.at(1.5 * MINUTE, () => pipeline.inputs.put('newer.in', OTHER));
    expect(await wait(pipeline)).toEqual([
      'done.in solved',
      'late.in unanswered',
      'new.in solved',
      'newer.in unanswered',
    ]);
    expect([pipeline.told.at(-1), Math.round(pipeline.now / MINUTE)]).toEqual([expect.stringMatching(/^Gave up/), 2]);
  });

  test('does not say that it gave up if its last look finds the result', async () => {
    const pipeline = withLateInput(Infinity);
    let listings = 0;
    pipeline.onRequest = (call) => {
      if (call === 'list inputs' && pipeline.now >= MINUTE && ++listings === 2) pipeline.solve('late.in');
    };
    expect(await wait(pipeline)).toEqual(['late.in solved']);
    expect([pipeline.told.join().includes('Gave up'), listings]).toEqual([false, 2]);
  });

  test('says every half minute that it is still waiting', async () => {
    const pipeline = withLateInput(100_000);
    pipeline.connection.timeoutMs = 5 * MINUTE;
    await wait(pipeline);
    expect(pipeline.told.map((line) => /none new in (\d)\d s/.exec(line)[1])).toEqual(['3', '6', '9']);
  });
});
