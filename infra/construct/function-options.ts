/** Which of CDK's options for the function are the user's to set. */
import * as lambda from 'aws-cdk-lib/aws-lambda';

const BUNDLED = 'the pipeline brings its own code';
const OWN_LOG_GROUP = "use the pipeline's props logRetention and removalPolicy, or its field logGroup";
const OWN_FAILURE_HANDLING = 'the failure queue and the alarms depend on it';

/** The options that the pipeline owns, each with the reason or the alternative. */
const RESERVED = {
  code: BUNDLED,
  handler: BUNDLED,
  runtime: BUNDLED,
  memorySize: "use the pipeline's prop memorySize",
  timeout: "use the pipeline's prop timeout",
  role: 'add to the role with initialPolicy',
  events: 'the function takes only the events of its input bucket',
  onFailure: OWN_FAILURE_HANDLING,
  retryAttempts: OWN_FAILURE_HANDLING,
  logGroup: OWN_LOG_GROUP,
  logRetention: OWN_LOG_GROUP,
  logRemovalPolicy: OWN_LOG_GROUP,
  logRetentionRole: OWN_LOG_GROUP,
  logRetentionRetryOptions: OWN_LOG_GROUP,
  durableConfig: 'the handler is not a durable function',
  tenancyConfig: 'S3 sends no tenant id',
} satisfies { [Name in keyof lambda.FunctionProps]?: string };

export type Highway2FunctionOptions = Omit<lambda.FunctionOptions, keyof typeof RESERVED>;

/** The type alone would not stop JavaScript, nor an object that is shared with other functions. */
export function refuseReservedOptions(options: Highway2FunctionOptions): void {
  for (const [name, reason] of Object.entries(RESERVED)) {
    if (Reflect.get(options, name) !== undefined) throw new Error(`functionOptions cannot set ${name}: ${reason}`);
  }
  for (const name of ['OUTPUT_BUCKET', 'SHARED_BUCKETS']) {
    if (options.environment?.[name] === undefined) continue;
    throw new Error(`functionOptions cannot set the variable ${name}: it follows from the pipeline's buckets`);
  }
}

/** Lambda filters a log by level only in its JSON format, so setting a level chooses that format. */
export function loggingFormatFor(options: Highway2FunctionOptions): lambda.LoggingFormat | undefined {
  const { applicationLogLevel, applicationLogLevelV2, systemLogLevel, systemLogLevelV2, logFormat } = options;
  const hasLevel = applicationLogLevel || applicationLogLevelV2 || systemLogLevel || systemLogLevelV2;
  return options.loggingFormat ?? (hasLevel && !logFormat ? lambda.LoggingFormat.JSON : undefined);
}
