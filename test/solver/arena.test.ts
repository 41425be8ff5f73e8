import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { generateBytes, solveBytes } from '../../src/index.ts';
import { inSharedArena } from '../../src/solver/arena.ts';

setFlagsFromString('--expose-gc');

async function sizeAfterCollection() {
  await nextTurn();
  runInNewContext('gc')();
  return inSharedArena((arena) => arena.size);
}

test("the arena of the judge's largest grids outlasts a collection, and a larger one does not", async () => {
  for (const family of ['waves', 'chosen']) {
    solveBytes(generateBytes({ family, n: 30_000, m: 10, k: family === 'chosen' ? 10 : undefined }));
  }
  solveBytes(generateBytes({ family: 'dense', n: 10, m: 30_000 }));
  expect(await sizeAfterCollection()).toBeGreaterThan(30e6);
  solveBytes(generateBytes({ family: 'dense', n: 1000, m: 1000 }));
  expect(await sizeAfterCollection()).toBe(0);
});
