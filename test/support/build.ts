/** Vitest's global set-up for the tests that use `dist/`, so that none of them meets a stale one. */
import { execSync } from 'node:child_process';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

export default function setup({ config, vitest }: TestProject): void {
  // Two projects have this set-up, and one build serves both.
  if (process.env.HIGHWAY2_BUILT_BY === String(process.pid)) return;
  process.env.HIGHWAY2_BUILT_BY = String(process.pid);
  const build = () => void execSync('npm run --silent build', { cwd: config.root, stdio: 'inherit' });
  build();
  vitest.onTestsRerun(build);
  // The tests start Node hundreds of times on the same code. An entry is keyed by its source, so it cannot go stale.
  process.env.NODE_COMPILE_CACHE = join(config.root, 'node_modules', '.cache', 'compile');
}
