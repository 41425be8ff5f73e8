/**
 * The one reader of the outputs file, which names a pipeline's resources. `cdk deploy` and `npm run local` write one,
 * and the JSON that `aws cloudformation describe-stacks` prints serves too.
 */
import { describeError } from '../../base/describe-error.ts';
import { statOf } from '../../files/paths.ts';
import { readFile } from '../../files/read-file.ts';
import { textOf } from '../../files/text-of.ts';

export const LOCAL_OUTPUTS_FILE = 'local-outputs.json';
const DEPLOYED_OUTPUTS_FILE = 'cdk-outputs.json';

const NAMES = [
  'InputBucketName',
  'InputPrefix',
  'InputSuffix',
  'OutputBucketName',
  'FunctionName',
  'FunctionArn',
  'Region',
  'FailureQueueUrl',
  'LogGroupName',
  'UploadCommand',
  'LocalEndpoint',
] as const;

/** Inside a construct, CDK puts the construct's path before an output's name and a hash after it. */
const OUTPUT_ID = new RegExp(`^(.*)(${NAMES.join('|')})(?:[0-9A-F]{8})?$`);

const NO_PIPELINE =
  'no pipeline found: pass --outputs FILE, or run "npx cdk deploy" or "npm run local" here. If the stack is deployed ' +
  'already, as Highway2, run: OUTPUTS=$(aws cloudformation describe-stacks --stack-name Highway2 --output json) && ' +
  `printf '%s\\n' "$OUTPUTS" > ${DEPLOYED_OUTPUTS_FILE}`;

export type Outputs = Partial<Record<(typeof NAMES)[number], string>>;

/** An outputs file, and a pipeline's name in it: `Stack` or `Stack/Construct`. */
export interface Source {
  readonly file: string;
  readonly stack: string;
}

export interface OutputsFlags {
  readonly outputs?: string;
  readonly stack?: string;
}

/** @throws Error unless the flags, or else the defaults, lead to exactly one pipeline. */
export function readOutputs(flags: OutputsFlags): { source: Source; outputs: Outputs } {
  const file = flags.outputs ?? [DEPLOYED_OUTPUTS_FILE, LOCAL_OUTPUTS_FILE].find((name) => statOf(name));
  if (file === undefined) throw new Error(NO_PIPELINE);
  const pipelines = [...readPipelines(file)].filter(([, outputs]) => outputs.InputBucketName);
  if (pipelines.length === 0) throw new Error(`${file} holds the outputs of no Highway2Pipeline`);
  const wanted = flags.stack;
  const chosen = pipelines.filter(([name]) => !wanted || name === wanted || name.startsWith(`${wanted}/`));
  if (chosen.length !== 1) {
    throw new Error(`choose a pipeline of ${file} with --stack: ${pipelines.map(([name]) => name).join(', ')}`);
  }
  const [[stack, outputs]] = chosen;
  return { source: { file, stack }, outputs };
}

/** A clause for the user whose `npm run local` is hidden by the outputs of a deployed stack, or else nothing. */
export function localAlternative(source: Source | undefined): string {
  const hidden = source?.file === DEPLOYED_OUTPUTS_FILE && statOf(LOCAL_OUTPUTS_FILE);
  return hidden ? `; for the local pipeline, pass --outputs ${LOCAL_OUTPUTS_FILE}` : '';
}

function readPipelines(file: string): Map<string, Outputs> {
  let json: unknown;
  try {
    const text = textOf(readFile(file));
    if (text.trim() === '') throw new Error('it is empty, as a command that fails leaves it');
    json = JSON.parse(text);
  } catch (error) {
    throw new Error(`cannot read the outputs file ${file}: ${describeError(error)}`);
  }
  const pipelines = new Map<string, Outputs>();
  for (const [stack, outputs] of stacksIn(json)) {
    for (const [id, value] of outputs) {
      const match = OUTPUT_ID.exec(id);
      if (!match || typeof value !== 'string') continue;
      const name = match[1] ? `${stack}/${match[1]}` : stack;
      pipelines.set(name, { ...pipelines.get(name), [match[2]]: value });
    }
  }
  return pipelines;
}

type StackOutputs = [stack: string, outputs: [id: string, value: unknown][]];

function stacksIn(json: unknown): StackOutputs[] {
  const { Stacks } = fieldsOf(json);
  if (Array.isArray(Stacks)) return Stacks.map(describedStack);
  return Object.entries(fieldsOf(json)).map(([stack, outputs]) => [stack, Object.entries(fieldsOf(outputs))]);
}

/** One stack, as `describe-stacks` gives it. */
function describedStack(stack: unknown): StackOutputs {
  const { StackName, Outputs } = fieldsOf(stack);
  const outputs = Array.isArray(Outputs) ? Outputs.map(fieldsOf) : [];
  return [String(StackName), outputs.map(({ OutputKey, OutputValue }) => [String(OutputKey), OutputValue])];
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' ? { ...value } : {};
}
