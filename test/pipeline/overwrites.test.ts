/**
 * No stale answer survives. Every S3 call of a job is parked, and a seeded scheduler chooses
 * what happens next: an overwrite, the delivery of an event, or one parked call.
 */
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { mersenne } from 'pure-rand/generator/mersenne';
import { describe, expect, test } from 'vitest';
import { solveBytes } from '../../src/format/solve-bytes.ts';
import { runJob } from '../../src/pipeline/job.ts';
import { bytes, caseFile, text } from '../support/grids.ts';
import { etagOf, MemoryBucket } from './memory-bucket.ts';

const good = (name) => ({ input: caseFile(`${name}.in`), answer: text(caseFile(`${name}.out`)) });
const [ONE, OTHER] = [good('staircase'), good('lane-change')];
const SAME_SIZE = ['2 2 1\n1 2\n3 4\n', '2 2 1\n1 2\n3 5\n'].map((input) => ({
  input,
  answer: text(solveBytes(bytes(input))),
}));
const BAD = { input: 'not a grid', answer: undefined };

/** After a failed call, either the job repeats the call, or it fails and Lambda delivers the event again. */
const RETRY = { job: (call) => call().catch(call), Lambda: (call) => call() };

/** Plays one history, in which the call numbered `failAt` fails. Returns how many calls it took. */
async function play(versions, seed, { failAt = -1, fault = '', retriedBy = 'Lambda', sharesOutputs = false } = {}) {
  const [inputs, outputs] = [new MemoryBucket('in'), new MemoryBucket('out')];
  const generator = mersenne(seed);
  const steps = [];
  let calls = 0;
  // Each step resolves when its invocation is parked again or over, so a seed fixes the whole order.
  let settle = () => {};
  const step = (begin) => () =>
    new Promise((resolve) => {
      settle = resolve;
      begin();
    });
  inputs.intercept = outputs.intercept = async (_, perform) => {
    await new Promise((release) => {
      steps.push(step(release));
      settle();
    });
    if (calls++ !== failAt) return perform();
    if (fault === 'a lost reply') perform();
    throw new Error(fault);
  };
  const deliver = step(() =>
    runJob({ inputs, outputs, key: 'a.in', retry: RETRY[retriedBy], sharesOutputs })
      .catch(() => steps.push(deliver))
      .then(() => settle()),
  );
  const upload = (at) => () => {
    inputs.put('a.in', versions[at].input);
    steps.push(...Array(uniformInt(generator, 1, 2)).fill(deliver));
    if (at + 1 < versions.length) steps.push(upload(at + 1));
  };

  steps.push(upload(0));
  // Favouring the newest step lets one invocation sleep through the whole of another.
  const choose = () => (uniformInt(generator, 0, 1) ? steps.length - 1 : uniformInt(generator, 0, steps.length - 1));
  while (steps.length > 0) await steps.splice(choose(), 1)[0]();

  const { input, answer } = versions.at(-1);
  const history = `seed ${seed}, ${fault} at call ${failAt}`;
  expect(outputs.text('a.out'), history).toBe(answer);
  expect(outputs.objects.get('a.out')?.metadata['input-etag'], history).toBe(answer && etagOf(input));
  expect(JSON.parse(outputs.text('a.in.report.json')), history).toMatchObject({
    status: answer ? 'solved' : 'rejected',
    input: { etag: etagOf(input) },
  });
  return calls;
}

describe.each([
  ['good over good', [ONE, OTHER]],
  ['a correction of the same size', SAME_SIZE],
  ['bad over good', [ONE, BAD]],
  ['good over bad', [BAD, ONE]],
  ['the first again over another', [ONE, OTHER, ONE]],
])('%s', (_, versions) => {
  test('with duplicate, late and interleaved events', async () => {
    for (let seed = 0; seed < 200; seed++) await play(versions, seed);
  });

  test('and in a shared bucket, where a write can lose a race', async () => {
    for (let seed = 0; seed < 100; seed++) await play(versions, seed, { sharesOutputs: true, retriedBy: 'job' });
  });

  describe.each(['an error', 'a lost reply'])('and with %s at each S3 call in turn', (fault) => {
    test.each(Object.keys(RETRY))('retried by %s', async (retriedBy) => {
      for (let seed = 0; seed < 8; seed++) {
        const calls = await play(versions, seed);
        for (let failAt = 0; failAt < calls; failAt++) await play(versions, seed, { failAt, fault, retriedBy });
      }
    });
  });
});
