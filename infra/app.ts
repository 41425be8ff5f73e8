/** The app that `cdk deploy` runs. It names no account or region, so it needs no look-ups. */
import { App } from 'aws-cdk-lib';
import config from '../cdk.json' with { type: 'json' };
import { describeError } from '../src/base/describe-error.ts';
import { warn } from '../src/cli/io.ts';
import { refuseUnusedKeys } from './settings.ts';
import { addStack, describeSettings } from './stack.ts';

try {
  const app = new App();
  refuseUnusedKeys(app.node.getAllContext(), config);
  // As annotations, these lines would fail `cdk synth --strict`.
  for (const line of describeSettings(addStack(app))) warn(line);
} catch (error) {
  warn(`highway2: ${describeError(error)}`);
  process.exit(1);
}
