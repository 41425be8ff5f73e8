/** Finds a pipeline, from flags or from the outputs file that `cdk deploy` or `npm run local` writes. */
import { describeError } from '../../base/describe-error.ts';
import { statOf } from '../../files/paths.ts';
import { readFile } from '../../files/read-file.ts';
import { textOf } from '../../files/text-of.ts';

export const LOCAL_OUTPUTS_FILE = 'local-outputs.json';
const DEFAULT_FILES = ['cdk-outputs.json', LOCAL_OUTPUTS_FILE];

/** Inside a construct, CDK puts the construct's path before an output's name and a hash after it. */
const OUTPUT_NAME =
  /^(.*)((?:Input|Output)BucketName|Input(?:Prefix|Suffix)|Function(?:Name|Arn)|LogGroupName|Region|LocalEndpoint)(?:[0-9A-F]{8})?$/;

export interface Target {
  readonly inputBucket: string;
  readonly outputBucket: string;
  /** Only keys that start with `inputPrefix` and end with `inputSuffix` trigger the function. */
  readonly inputPrefix?: string;
  readonly inputSuffix?: string;
  /** A name or an ARN. Lambda looks a name up in the caller's own account. */
  readonly functionName?: string;
  readonly logGroup?: string;
  readonly region?: string;
  readonly endpoint?: string;
  /** The local pipeline gets dummy credentials, and the user's own are never looked up. */
  readonly local?: boolean;
  readonly profile?: string;
  /** The outputs file that named it, and the stack in that file. */
  readonly source?: { readonly file: string; readonly stack: string };
}

export interface TargetFlags {
  readonly outputs?: string;
  readonly stack?: string;
  readonly 'input-bucket'?: string;
  readonly 'output-bucket'?: string;
  readonly function?: string;
  readonly region?: string;
  readonly endpoint?: string;
  readonly profile?: string;
}

type Outputs = Record<string, string | undefined>;

/** Flags win over the file. With both buckets given, no file is read unless one is named. */
export function findTarget(flags: TargetFlags): Target {
  const byFlags = flags['input-bucket'] && flags['output-bucket'];
  const file = flags.outputs ?? (byFlags ? undefined : DEFAULT_FILES.find((name) => statOf(name)));
  const [stack, outputs]: [string, Outputs] = file === undefined ? ['', {}] : pickPipeline(file, flags.stack);
  const inputBucket = flags['input-bucket'] ?? outputs.InputBucketName;
  const outputBucket = flags['output-bucket'] ?? outputs.OutputBucketName;
  if (!inputBucket || !outputBucket) {
    throw new Error(
      'no pipeline found: run "cdk deploy" here, or pass --outputs, or --input-bucket and --output-bucket',
    );
  }
  if (inputBucket === outputBucket) throw new Error('the output bucket must not be the input bucket');
  return {
    inputBucket,
    outputBucket,
    inputPrefix: outputs.InputPrefix,
    inputSuffix: outputs.InputSuffix,
    functionName: flags.function ?? outputs.FunctionArn ?? outputs.FunctionName,
    logGroup: outputs.LogGroupName,
    region: flags.region ?? outputs.Region,
    endpoint: flags.endpoint ?? outputs.LocalEndpoint,
    local: outputs.LocalEndpoint !== undefined,
    profile: flags.profile,
    source: file === undefined ? undefined : { file, stack },
  };
}

/** A prefix that the user gives lies below the pipeline's own. */
export function fullPrefix({ inputPrefix = '' }: Target, prefix: string): string {
  return inputPrefix + prefix;
}

/** Whether the pipeline takes this key, which is below its prefix, for an input. */
export function hasInputSuffix({ inputSuffix = '' }: Target, key: string): boolean {
  return key.endsWith(inputSuffix);
}

/** The endpoint, if there is one, in a form that has no password in it. */
export function originOf({ endpoint = '' }: Target): string | undefined {
  return URL.canParse(endpoint) ? new URL(endpoint).origin : undefined;
}

/** Such as "Highway2 of cdk-outputs.json, in eu-west-1". */
export function describeTarget(target: Target): string {
  const { source, region, local, profile } = target;
  const origin = originOf(target);
  const facts = [
    source ? `${source.stack} of ${source.file}` : 'the pipeline that the flags name',
    origin ? `at ${origin}` : region && `in ${region}`,
    !local && profile && `as ${profile}`,
  ];
  return facts.filter(Boolean).join(', ') + localAlternative(target);
}

/** A clause for the user whose `npm run local` is hidden by the outputs of a deployed stack, or else nothing. */
export function localAlternative({ source }: Target): string {
  const hidden = source?.file === DEFAULT_FILES[0] && statOf(LOCAL_OUTPUTS_FILE);
  return hidden ? `; for the local pipeline, pass --outputs ${LOCAL_OUTPUTS_FILE}` : '';
}

function pickPipeline(file: string, wanted: string | undefined): [string, Outputs] {
  const pipelines = [...readPipelines(file)].filter(([, outputs]) => outputs.InputBucketName);
  if (pipelines.length === 0) throw new Error(`${file} holds the outputs of no Highway2Pipeline`);
  const chosen = pipelines.filter(([name]) => !wanted || name === wanted || name.startsWith(`${wanted}/`));
  if (chosen.length === 1) return chosen[0];
  throw new Error(`choose a pipeline of ${file} with --stack: ${pipelines.map(([name]) => name).join(', ')}`);
}

/** The outputs of each construct, under `Stack` or `Stack/Construct`. */
function readPipelines(file: string): Map<string, Outputs> {
  let stacks: unknown;
  try {
    stacks = JSON.parse(textOf(readFile(file)));
  } catch (error) {
    throw new Error(`cannot read the outputs file ${file}: ${describeError(error)}`);
  }
  const pipelines = new Map<string, Outputs>();
  for (const [stack, outputs] of entriesOf(stacks)) {
    for (const [id, value] of entriesOf(outputs)) {
      const match = OUTPUT_NAME.exec(id);
      if (!match || typeof value !== 'string') continue;
      const name = match[1] ? `${stack}/${match[1]}` : stack;
      pipelines.set(name, { ...pipelines.get(name), [match[2]]: value });
    }
  }
  return pipelines;
}

function entriesOf(value: unknown): [string, unknown][] {
  return typeof value === 'object' && value !== null ? Object.entries(value) : [];
}
