/** The last lines of a wait that has given up: where the cause is to be found. */
import { quoteForShell } from '../base/shell.ts';
import { profileOf } from '../batch/connect/sign-in.ts';
import { originOf, type Target } from '../batch/connect/target.ts';
import { warn } from './io.ts';

/** As long as Lambda keeps an event. */
const SINCE = '6h';

export function pointToLog(target: Target): void {
  const lead = 'If the function is failing, its log says why';
  if (target.local) warn(`${lead}: see the terminal that runs "npm run local".`);
  else if (!target.logGroup) warn(`${lead}: see the log group that the stack's output LogGroupName names.`);
  else {
    warn(`${lead}:`);
    warn(`  ${tailCommand(target, target.logGroup).map(quoteForShell).join(' ')}`);
  }
}

/** It has no filter, since a job that runs out of time or memory leaves only a line of Lambda's own. */
function tailCommand(target: Target, logGroup: string): string[] {
  const flags = {
    '--since': SINCE,
    '--region': target.region,
    // Also that of AWS_PROFILE, which in the AWS CLI would lose to keys in the environment.
    '--profile': profileOf(target),
    '--endpoint-url': originOf(target),
  };
  return [
    'aws',
    'logs',
    'tail',
    logGroup,
    ...Object.entries(flags).flatMap(([flag, value]) => (value ? [flag, value] : [])),
  ];
}
