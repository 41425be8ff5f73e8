/** `npm run test:recipes [-- WORD]`: the manual's shell blocks as they are printed, or the steps with that word. */
import assert from 'node:assert/strict';
import { REQUIREMENTS } from '../deploy/moto.ts';
import { isInstalled, runSteps, SKIPPED } from '../support/longer.ts';
import { codeBlocks, PAGES } from '../support/manual.ts';
import { installAwsCli } from './aws-cli.ts';
import { DEPLOYED_STEPS, python } from './deployed.ts';
import { LOCAL_STEPS } from './local.ts';
import { BIN, taken } from './terminal.ts';

const UPLOADS_OR_REMOVES = /\b(aws|rm|cdk destroy|highway2 (submit|status|retry))\b(?!:)/;

if (!isInstalled('micromamba')) {
  console.error('This test needs micromamba, which fetches the AWS CLI from conda-forge.');
  process.exit(SKIPPED);
}
// So that the servers are stopped, and the folders removed.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
await installAwsCli(BIN);

if (!python) {
  const code = await runSteps(LOCAL_STEPS);
  console.error(`The recipes that deploy and remove need moto 5:\n\n  python3 -m pip install ${REQUIREMENTS}\n`);
  process.exit(code || SKIPPED);
}

const steps = {
  ...LOCAL_STEPS,
  ...DEPLOYED_STEPS,
  'no other block uploads, waits, downloads or removes'() {
    const untested = PAGES.flatMap((page) => codeBlocks(page, 'sh')).filter((block) => !taken.has(block));
    assert.deepEqual(
      untested.filter((block) => UPLOADS_OR_REMOVES.test(block)),
      [],
    );
  },
};
process.exit(await runSteps(steps));
