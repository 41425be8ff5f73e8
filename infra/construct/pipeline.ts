import { Annotations, Duration, RemovalPolicy, Stack, Token } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import type * as iam from 'aws-cdk-lib/aws-iam';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import { SqsDestination } from 'aws-cdk-lib/aws-lambda-destinations';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as s3 from 'aws-cdk-lib/aws-s3';
import type * as sns from 'aws-cdk-lib/aws-sns';
import * as sqs from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { BUNDLE_ZIP } from '../bundle.ts';
import { acknowledge } from './acknowledge.ts';
import { letAlarmsPublish } from './alarm-topic.ts';
import { parseFilter } from './filter.ts';
import { type Highway2FunctionOptions, loggingFormatFor, refuseReservedOptions } from './function-options.ts';
import { warnOfSecondCopy } from './one-copy.ts';
import { addOutputs, uploadCommand } from './outputs.ts';
import { addRole, grantSubmit, type Storage } from './permissions.ts';
import { requireSame } from './same-environment.ts';
import { DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT_SECONDS, RETRIES, reviewSizing } from './sizing.ts';
import { addTrigger } from './trigger.ts';

export interface Highway2PipelineProps {
  /**
   * In MB. Under 256 is refused, and a size that is too small for the largest inputs gets a warning.
   * @default - the context value `memorySize`, or else 1769, which is one vCPU
   */
  readonly memorySize?: number;
  /** @default - the context value `timeoutSeconds`, or else 2 minutes */
  readonly timeout?: Duration;
  /**
   * The bucket to take inputs from, in the stack's account and region. Its settings are left as they are, and a
   * report quotes nothing of a file there that lacks an input's header.
   * @default - a new private, encrypted, versioned bucket that outlives the stack
   */
  readonly inputBucket?: s3.IBucket;
  /**
   * Only keys with this prefix and suffix are inputs. Both are literal, case-sensitive text with no wildcards.
   * The function and submitters can read and write only below the prefix.
   * @default - every object uploaded to the input bucket is an input
   */
  readonly inputFilter?: s3.NotificationKeyFilter;
  /**
   * The bucket to write results to, in the stack's region. A job fails if an object of yours has its result's key.
   * @default - a new private, encrypted, versioned bucket that outlives the stack
   */
  readonly outputBucket?: s3.IBucket;
  /**
   * The topic that the alarms notify, in the stack's region. If it is a `Topic` with a policy in this app,
   * CloudWatch is added to that policy.
   * @default - the alarms notify nobody
   */
  readonly alarmTopic?: sns.ITopic;
  /** @default RetentionDays.ONE_MONTH */
  readonly logRetention?: logs.RetentionDays;
  /**
   * With `DESTROY`, deleting the stack empties and deletes the buckets that the pipeline made, and its log group.
   * A bucket that was passed in is never touched.
   * @default RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE - they outlive the stack, unless their creation is rolled back
   */
  readonly removalPolicy?: RemovalPolicy;
  /**
   * CDK's options for the function, such as `reservedConcurrentExecutions`, `tracing`, `vpc` and `environment`.
   * @default - arm64, outside any VPC, with no limit on concurrency
   */
  readonly functionOptions?: Highway2FunctionOptions;
}

const ALARM_DESCRIPTION =
  'An input has no result. First find the cause in the function\'s log: "npx highway2 status" prints the command that ' +
  'shows it, and docs/monitoring.md has the remedies. Then run "npx highway2 retry", and purge the failure queue.';

/** Upload an input to one bucket, and its answer and report appear in another. */
export class Highway2Pipeline extends Construct {
  readonly inputBucket: s3.IBucket;
  readonly outputBucket: s3.IBucket;
  readonly function: lambda.Function;
  readonly logGroup: logs.LogGroup;
  /** Gets each event that failed for good, with its error. */
  readonly failureQueue: sqs.Queue;
  /** One is on while the failure queue holds anything, the other when Lambda drops an event. */
  readonly alarms: readonly cloudwatch.Alarm[];
  private readonly storage: Storage;

  constructor(scope: Construct, id: string, props: Highway2PipelineProps = {}) {
    super(scope, id);
    warnOfSecondCopy(this);
    const filter = parseFilter(props.inputFilter);
    const { functionOptions: options = {}, removalPolicy = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE } = props;
    refuseReservedOptions(options);
    if (removalPolicy === RemovalPolicy.SNAPSHOT) throw new Error('removalPolicy cannot be SNAPSHOT: S3 has none');

    // Storage. A new id would replace a user's bucket, so these two never change.
    this.inputBucket = props.inputBucket ?? this.addBucket('InputBucket', removalPolicy);
    this.outputBucket = props.outputBucket ?? this.addBucket('OutputBucket', removalPolicy);
    if (this.inputBucket.bucketName === this.outputBucket.bucketName) {
      throw new Error('the output bucket must not be the input bucket, or every answer would start another job');
    }
    // S3 notifies only a function in the bucket's region, and the function calls S3 only in its own.
    requireSame('region', this, 'inputBucket', this.inputBucket);
    requireSame('region', this, 'outputBucket', this.outputBucket);
    // S3 invokes a function as the bucket's account, and CDK's permission lets in only the stack's.
    requireSame('account', this, 'inputBucket', this.inputBucket);
    this.storage = {
      inputBucket: this.inputBucket,
      outputBucket: this.outputBucket,
      sharesOutputs: props.outputBucket !== undefined,
      prefix: filter.prefix,
    };

    // The function.
    this.logGroup = new logs.LogGroup(this, 'Logs', {
      retention: props.logRetention ?? logs.RetentionDays.ONE_MONTH,
      removalPolicy,
    });
    this.failureQueue = new sqs.Queue(this, 'Failures', {
      encryption: sqs.QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
    });
    acknowledge(
      this.failureQueue,
      'AwsSolutions-SQS3',
      'This is the last stop for failed events; nothing consumes it.',
    );
    // A bucket that was passed in may hold the user's own objects, so the function is told of it.
    const shared = [props.inputBucket && 'input', props.outputBucket && 'output'].filter(Boolean).join();
    const role = addRole(this, this.storage, options.vpc !== undefined);
    this.logGroup.grantWrite(role);
    this.function = new lambda.Function(this, 'Solver', {
      ...options,
      description: options.description ?? 'Solves Highway 2 inputs from S3',
      code: lambda.Code.fromAsset(BUNDLE_ZIP),
      handler: 'index.handler',
      runtime: lambda.Runtime.NODEJS_24_X,
      architecture: options.architecture ?? lambda.Architecture.ARM_64,
      ...this.sizing(props),
      environment: {
        ...options.environment,
        OUTPUT_BUCKET: this.outputBucket.bucketName,
        ...(shared && { SHARED_BUCKETS: shared }),
      },
      role,
      logGroup: this.logGroup,
      loggingFormat: loggingFormatFor(options),
      retryAttempts: RETRIES,
      onFailure: new SqsDestination(this.failureQueue),
    });
    acknowledge(this.function, 'AwsSolutions-L1', 'Node 24 is the runtime that the bundle is tested and sized on.');

    addTrigger(this, this.inputBucket, filter, this.function);

    // Alarms. CloudWatch refuses an action in another region.
    if (props.alarmTopic) {
      requireSame('region', this, 'alarmTopic', props.alarmTopic);
      letAlarmsPublish(this, props.alarmTopic);
    }
    const period = Duration.minutes(1);
    const dropped = this.function.metric('AsyncEventsDropped', { period, statistic: cloudwatch.Stats.SUM });
    this.alarms = [
      this.addAlarm('FailuresAlarm', this.failureQueue.metricApproximateNumberOfMessagesVisible({ period }), props),
      // This one also sees an event that the queue never got.
      this.addAlarm('DroppedAlarm', dropped, props),
    ];

    addOutputs(this, {
      InputBucketName: this.inputBucket.bucketName,
      InputPrefix: filter.prefix,
      InputSuffix: filter.suffix,
      OutputBucketName: this.outputBucket.bucketName,
      FunctionName: this.function.functionName,
      FunctionArn: this.function.functionArn,
      Region: Stack.of(this).region,
      FailureQueueUrl: this.failureQueue.queueUrl,
      LogGroupName: this.logGroup.logGroupName,
      UploadCommand: uploadCommand(this.inputBucket.bucketName, filter),
    });
  }

  /** Lets the grantee run `highway2 submit`, `status` and `retry`, and use the buckets' KMS keys for that. */
  grantSubmit(grantee: iam.IGrantable): iam.Grant {
    return grantSubmit(this.function, this.storage, grantee);
  }

  private addBucket(id: string, removalPolicy: RemovalPolicy): s3.Bucket {
    const bucket = new s3.Bucket(this, id, {
      blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
      encryption: s3.BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      versioned: true,
      removalPolicy,
      autoDeleteObjects: removalPolicy === RemovalPolicy.DESTROY,
      lifecycleRules: [
        { id: 'OldVersions', noncurrentVersionExpiration: Duration.days(90), expiredObjectDeleteMarker: true },
        { id: 'AbandonedUploads', abortIncompleteMultipartUploadAfter: Duration.days(7) },
      ],
    });
    acknowledge(bucket, 'AwsSolutions-S1', 'Every job is logged. For access logs, pass in buckets that have them.');
    return bucket;
  }

  private sizing(props: Highway2PipelineProps): { memorySize: number; timeout: Duration } {
    const memorySize = props.memorySize ?? this.contextNumber('memorySize') ?? DEFAULT_MEMORY_MB;
    const timeout = props.timeout ?? Duration.seconds(this.contextNumber('timeoutSeconds') ?? DEFAULT_TIMEOUT_SECONDS);
    if (!Token.isUnresolved(memorySize) && !timeout.isUnresolved()) {
      reviewSizing(memorySize, timeout.toSeconds(), (id, text) => Annotations.of(this).addWarningV2(id, text));
    }
    return { memorySize, timeout };
  }

  private contextNumber(name: string): number | undefined {
    const value: unknown = this.node.tryGetContext(name);
    if (value === undefined) return undefined;
    if (!/^\d+$/.test(String(value))) throw new RangeError(`${name} must be a whole number, not "${value}"`);
    return Number(value);
  }

  private addAlarm(id: string, metric: cloudwatch.Metric, { alarmTopic }: Highway2PipelineProps): cloudwatch.Alarm {
    const alarm = metric.createAlarm(this, id, {
      alarmDescription: ALARM_DESCRIPTION,
      comparisonOperator: cloudwatch.ComparisonOperator.GREATER_THAN_THRESHOLD,
      threshold: 0,
      evaluationPeriods: 1,
      treatMissingData: cloudwatch.TreatMissingData.NOT_BREACHING,
    });
    if (alarmTopic) alarm.addAlarmAction(new SnsAction(alarmTopic));
    return alarm;
  }
}
