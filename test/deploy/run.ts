/** `npm run test:deploy`: the real `cdk` CLI and the built command against moto. docs/deploying.md says what it covers. */
import { SKIPPED } from '../support/longer.ts';
import { findPython, REQUIREMENTS, startMoto } from './moto.ts';
import { workspace } from './workspace.ts';

const LOG_LINES = 20;

const python = findPython();
if (!python) {
  console.error(`The rehearsal needs moto 5 in the python3 on the path:\n\n  python3 -m pip install ${REQUIREMENTS}\n`);
  process.exit(SKIPPED);
}
// So that the workspace is removed.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

async function step<T>(title: string, work: () => Promise<T>): Promise<T> {
  const start = performance.now();
  console.log(title);
  const result = await work();
  console.log(`  ok, ${Math.round((performance.now() - start) / 1000)} s`);
  return result;
}

try {
  await step('moto starts', () => startMoto(python, workspace.cwd, workspace.path('moto.log')));
  // Only now, so that no client is made in the user's own environment.
  const { rehearse } = await import('./steps.ts');
  await rehearse(step);
  console.log('The rehearsal passed, on moto. It says nothing certain about real AWS.');
  process.exit();
} catch (error) {
  const log = workspace.read('moto.log').split('\n').slice(-LOG_LINES).join('\n');
  console.error(`\nThe end of the log of moto and the functions:\n${log}\n`, error);
  process.exit(1);
}
