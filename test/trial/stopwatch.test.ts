import { availableParallelism } from 'node:os';
import { expect, test, vi } from 'vitest';
import { Stopwatch } from '../../src/trial/stopwatch.ts';

/** The verdict under a limit of 4 s, after samples that are each a moment and the threads' `[id, ran, waited, isRunnable]`. */
function after(...samples) {
  using clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const stopwatch = new Stopwatch();
  for (const [seconds, ...threads] of samples) {
    clock.mockReturnValue(1000 * seconds);
    stopwatch.sample(threads.map(([id, ran, waited, isRunnable = false]) => ({ id, ran, waited, isRunnable })));
  }
  return stopwatch.verdict(4);
}

const CROWD = Array.from({ length: 4 * availableParallelism() }, (_, id) => [id, 1, 3, true]);

// biome-ignore format: a table
test.each([
  ['is on a system that tells nothing', [[4]],                                          'time limit'],
  ['sleeps',                            [[4.5, [1, 0.1, 0.5]]],                         'time limit'],
  ['waits for a core',                  [[19, [1, 3.8, 15.2, true]]],                   undefined],
  ['has had its time on a busy core',   [[20, [1, 4, 16, true]]],                       'time limit'],
  ['had a child that waited',           [[5, [1, 0.1, 0], [2, 1, 4]], [6, [1, 1, 0]]],  undefined],
  ['is in a wait that is not counted',  [[1, [1, 1, 0, true]], [9, [1, 1, 0, true]]],   undefined],
  ['waits for its own threads',         [[4, ...CROWD]],                                'time limit'],
  ['has waited for a minute',           [[61, [1, 1, 60, true]]],                       'fault'],
])('a program that %s', (_, samples, verdict) => {
  const message = expect.stringMatching(verdict === 'fault' ? /load/ : /^stopped after 4 s$/);
  expect(after(...samples)).toEqual(verdict && { verdict, message });
});
