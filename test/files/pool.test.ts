import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { ROOT } from '../../infra/local/script.ts';
import { mapInPool } from '../../src/files/pool.ts';
import { solveStored } from '../../src/files/solve-files.ts';
import { judgeTask } from '../../src/trial/judge-files.ts';
import { folderWith } from '../support/command.ts';
import { bytes } from '../support/grids.ts';
import { IN, OUT } from '../support/test-sets.ts';

const folder = folderWith({
  'worker.cjs':
    "exports.run = (task) => { if (task === 'fault') throw new Error('broken'); return ['worker', task]; };",
  'slow.cjs': "exports.run = () => [Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30), 'worker'];",
  'counting.cjs': `exports.run = (counts) => {
    Atomics.add(counts, 0, 1);
    Atomics.wait(counts, 2, 0, 100);
    Atomics.add(counts, 1, 1);
    return ['worker'];
  };`,
});
afterAll(() => folder[Symbol.dispose]());

const WORK = { run: (task) => ['main', task], worker: { filename: folder.path('worker.cjs'), name: 'run' } };
/** However fast its tasks, a batch that claims to be this long is worth workers. */
const ENDLESS = Infinity;

async function runAll(work, tasks, count, size = 0) {
  const results = [];
  let mostWaiting = 0;
  async function* jobs() {
    for (const [drawn, task] of tasks.entries()) {
      mostWaiting = Math.max(mostWaiting, drawn - results.length);
      yield { task, bytes: size };
    }
  }
  for await (const [job, result] of mapInPool(work, jobs(), count, 3)) results.push([job.task, result]);
  return { results, mostWaiting };
}

const numbers = Array.from({ length: 200 }, (_, at) => at);

test('a long batch is shared with workers, and comes back in order', async () => {
  const { results, mostWaiting } = await runAll(WORK, numbers, ENDLESS);
  expect(results.map(([task, [, echo]]) => [task, echo])).toEqual(numbers.map((task) => [task, task]));
  expect(new Set(results.map(([, [thread]]) => thread))).toEqual(new Set(['main', 'worker']));
  expect(mostWaiting).toBeLessThanOrEqual(24);
});

test('large tasks wait only a few at a time', async () => {
  expect((await runAll(WORK, numbers, ENDLESS, 60 * 2 ** 20)).mostWaiting).toBeLessThanOrEqual(2);
});

test('a short batch starts no worker', async () => {
  const { results } = await runAll({ ...WORK, worker: { filename: 'none', name: 'run' } }, [1, 2, 3], 3);
  expect(results.map(([, [thread]]) => thread)).toEqual(['main', 'main', 'main']);
});

test("a worker's fault ends the batch, and no result is left out in silence", async () => {
  await expect(runAll(WORK, [...Array(50).fill('fault')], ENDLESS)).rejects.toThrow('broken');
});

test('a batch can be left while replies are on their way', async () => {
  const uncaught = vi.fn();
  process.on('uncaughtException', uncaught);
  onTestFinished(() => process.off('uncaughtException', uncaught));
  async function* jobs() {
    for (const task of numbers) yield { task, bytes: 0 };
  }
  const work = { ...WORK, worker: { filename: folder.path('slow.cjs'), name: 'run' } };
  for await (const [, result] of mapInPool(work, jobs(), ENDLESS, 2)) {
    if (!result.includes('worker')) continue;
    // The worker answers the rest of its queue while this thread cannot listen.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
    break;
  }
  expect(uncaught).not.toHaveBeenCalled();
});

test('a batch that is left stops no worker in the middle of a task', async () => {
  const counts = new Int32Array(new SharedArrayBuffer(12));
  async function* jobs() {
    for (;;) yield { task: counts, bytes: 0 };
  }
  const work = { ...WORK, worker: { filename: folder.path('counting.cjs'), name: 'run' } };
  for await (const [, [thread]] of mapInPool(work, jobs(), ENDLESS, 2)) if (thread === 'worker') break;
  const [begun, ended] = counts;
  expect(begun).toBeGreaterThan(1);
  expect(ended).toBe(begun);
});

test.each([
  [solveStored, [bytes(IN), bytes('bad'), 'unreadable', { location: join(ROOT, 'test/cases/staircase.in') }]],
  [
    judgeTask,
    [OUT, '4\n', 'x'].map((output) => ({ input: bytes(IN), outputs: [{ path: '1.out', bytes: bytes(output) }] })),
  ],
])('the built worker gives what this thread gives: %o', async (run, kinds) => {
  const tasks = Array(5).fill(kinds).flat();
  let here = 0;
  const counted = (task) => ++here && run(task);
  const worker = { filename: join(ROOT, 'dist/cli-full.js'), name: run.name };
  const { results } = await runAll({ run: counted, worker }, tasks, ENDLESS);
  expect(results.map(([, result]) => result)).toEqual(tasks.map((task) => run(task)));
  expect(here).toBeLessThan(tasks.length);
});
