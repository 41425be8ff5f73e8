import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** Tests that start no process or server, and so need no build. They change no module, so they can share a worker. */
const UNIT = [
  'test/{format,kit}/*.test.ts',
  'test/outputs/{generated,layouts,marks,names,open-archives}.test.ts',
  'test/solver/{method,oracle,solve}.test.ts',
  'test/pipeline/{job,keys,overwrites,result}.test.ts',
  'test/batch/{batch-bucket,client-backoff,denials,first-minutes,status,submit,target,wait}.test.ts',
  'test/{cli/wildcards,docs}.test.ts',
  'test/trial/{caps,sanitizer,stopwatch,stress}.test.ts',
];
/** The same, but each needs modules of its own, to mock them or to find them unused. */
const UNIT_ISOLATED = ['test/{files/paths,solver/arena}.test.ts'];
/** These share a worker, since CDK and its validator take seconds to load. */
const CDK = ['test/infra/{grants,log-filter,outputs,permissions,recipes,stack}.test.ts'];

const unit = { setupFiles: ['test/support/unit-only.ts'] };
/** Node loads the source itself. Vite would make each imported name a getter, which slows the solver's loops. */
const native = { experimental: { viteModuleRunner: false } };
const built = { globalSetup: 'test/support/build.ts' };

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.ts'],
    // The default keeps one core free, which on two cores means one file at a time.
    maxWorkers: availableParallelism(),
    // Only to end a hang: no test is about time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      { name: 'unit', ...unit, include: UNIT, isolate: false, ...native },
      { name: 'unit-isolated', ...unit, include: UNIT_ISOLATED },
      { name: 'cdk', ...built, include: CDK, isolate: false },
      { name: 'system', ...built, include: ['test/**/*.test.ts'], exclude: [...UNIT, ...UNIT_ISOLATED, ...CDK] },
    ].map((test) => ({ extends: true, test })),
  },
});
