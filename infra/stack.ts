/** The project's own stack: the pipeline alone, set up by context values. */
import { type App, RemovalPolicy, Stack } from 'aws-cdk-lib';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { Highway2Pipeline } from './construct/pipeline.ts';
import { DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT_SECONDS } from './construct/sizing.ts';
import { SETTINGS, type Setting } from './settings.ts';

const DEFAULTS: Partial<Record<Setting, string | number>> = {
  memorySize: DEFAULT_MEMORY_MB,
  timeoutSeconds: DEFAULT_TIMEOUT_SECONDS,
  stackName: 'Highway2',
};

export function addStack(app: App): Stack {
  const stackName = settingOf(app, 'stackName');
  if (!stackName) throw new Error('stackName is empty');
  // CDK's questions and arguments go by a stack's id, so that is its name too.
  const description = 'Highway 2: inputs in one bucket, answers in another';
  const stack = new Stack(app, stackName, { stackName, description });
  const topicArn = settingOf(app, 'alarmTopicArn');
  // CDK leaves the id "Default" out of logical ids, so the outputs keep their plain names. It never changes.
  new Highway2Pipeline(stack, 'Default', {
    inputFilter: { prefix: settingOf(app, 'inputPrefix'), suffix: settingOf(app, 'inputSuffix') },
    alarmTopic: topicArn ? Topic.fromTopicArn(stack, 'AlarmTopic', topicArn) : undefined,
    // Read here, and not in the construct: another app may have a context value of this name for its own ends.
    removalPolicy: removalPolicyOf(app),
  });
  return stack;
}

/** The lines that tell whoever deploys what is in force. */
export function describeSettings(stack: Stack): string[] {
  const { stackName } = stack;
  const inForce = SETTINGS.filter((name) => name !== 'stackName' && settingOf(stack, name));
  const lines = [`Stack ${stackName}, with ${inForce.map((name) => `${name}=${settingOf(stack, name)}`).join(', ')}`];
  if (!settingOf(stack, 'alarmTopicArn')) {
    lines.push('Its alarms notify nobody, as alarmTopicArn is not set in cdk.context.json.');
  }
  if (removalPolicyOf(stack) === RemovalPolicy.DESTROY) {
    lines.push(
      `Once deployed with this removalPolicy, deleting ${stackName} deletes its buckets and all their contents.`,
    );
  }
  return lines;
}

/** Empty if it is not set, and has no default. */
function settingOf({ node }: App | Stack, name: Setting): string {
  return String(node.tryGetContext(name) ?? DEFAULTS[name] ?? '');
}

function removalPolicyOf(scope: App | Stack): RemovalPolicy | undefined {
  const text = settingOf(scope, 'removalPolicy');
  if (/^destroy$/i.test(text)) return RemovalPolicy.DESTROY;
  if (/^(retain)?$/i.test(text)) return undefined;
  throw new RangeError(`removalPolicy must be destroy or retain, not "${text}"`);
}
