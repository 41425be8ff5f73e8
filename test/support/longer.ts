/** What the longer tests share. Each is a script, and runs outside Vitest. */
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';

/** What Automake's and Meson's tests exit with when they are skipped. `.ci/run` looks for it. */
export const SKIPPED = 77;

/** Keeps the programs that a test installs for its next run. */
export const CACHES = join(import.meta.dirname, '../../node_modules/.cache');

export const isInstalled = (program: string): boolean => spawnSync(program, ['--version']).status === 0;

/** Installs into `folder/env`. */
export function installFromCondaForge(folder: string, args: string[]): void {
  const source = ['--override-channels', '--channel', 'conda-forge'];
  const folders = ['--root-prefix', join(folder, 'mamba'), '--prefix', join(folder, 'env')];
  // micromamba would add the folder to the user's list of environments.
  const env = { ...process.env, MAMBA_REGISTER_ENVS: 'false' };
  execFileSync('micromamba', ['create', '--yes', '--quiet', ...source, ...folders, ...args], { env, stdio: 'inherit' });
}

/** Runs the steps in order, or those with the script's argument in their name. Returns the exit code. */
export async function runSteps(steps: Record<string, () => unknown>): Promise<number> {
  const chosen = Object.entries(steps).filter(([name]) => name.includes(process.argv[2] ?? ''));
  let failed = 0;
  for (const [name, step] of chosen) {
    try {
      await step();
      console.log(`ok      ${name}`);
    } catch (error) {
      failed++;
      console.log(`FAILED  ${name}\n${error.message}`);
    }
  }
  console.log(`${chosen.length - failed} passed, ${failed} failed`);
  return failed > 0 || chosen.length === 0 ? 1 : 0;
}
