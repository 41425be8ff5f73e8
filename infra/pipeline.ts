import { Annotations, CfnOutput, Duration, RemovalPolicy, Stack, Token } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import { SqsDestination } from 'aws-cdk-lib/aws-lambda-destinations';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as s3 from 'aws-cdk-lib/aws-s3';
import type * as sns from 'aws-cdk-lib/aws-sns';
import * as sqs from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { acknowledge } from './acknowledge.ts';
import { BUNDLE_FOLDER } from './bundle.ts';
import { addRole } from './role.ts';
import { requireSameRegion } from './same-region.ts';
import { DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT_SECONDS, RETRIES, reviewSizing } from './sizing.ts';
import { addTrigger } from './trigger.ts';

/** Outlives the stack, unless the deployment that made it is rolled back. */
const KEEP_ONCE_USED = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

/** Prints a small input in any folder. It has no quote or backslash, which the outputs file would escape. */
const PRINT_EXAMPLE = '(echo 2 3 1; echo 1 5 2; echo 4 1 3)';

export interface Highway2PipelineProps {
  /**
   * In MB. Under 256 is refused, and a size that is too small for the largest inputs gets a warning.
   * @default - the context value `memorySize`, or else 1769, which is one vCPU
   */
  readonly memorySize?: number;
  /** @default - the context value `timeoutSeconds`, or else 2 minutes */
  readonly timeout?: Duration;
  /**
   * Every object uploaded to it is taken for an input. Its settings are left as they are.
   * Like the output bucket, it must be in the stack's region.
   * @default - a new private, encrypted, versioned bucket that outlives the stack
   */
  readonly inputBucket?: s3.IBucket;
  /**
   * Turn its versioning on: results are replaced, and a rejected input's earlier answer is deleted.
   * @default - a new private, encrypted, versioned bucket that outlives the stack
   */
  readonly outputBucket?: s3.IBucket;
  /** @default - the alarms notify nobody */
  readonly alarmTopic?: sns.ITopic;
  /** @default RetentionDays.ONE_MONTH */
  readonly logRetention?: logs.RetentionDays;
}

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

  constructor(scope: Construct, id: string, props: Highway2PipelineProps = {}) {
    super(scope, id);

    // Storage. A new id would replace a user's bucket, so these two never change.
    this.inputBucket = props.inputBucket ?? this.addBucket('InputBucket');
    this.outputBucket = props.outputBucket ?? this.addBucket('OutputBucket');
    if (this.inputBucket.bucketName === this.outputBucket.bucketName) {
      throw new Error('the output bucket must not be the input bucket, or every answer would start another job');
    }
    requireSameRegion(this, 'inputBucket', this.inputBucket);
    requireSameRegion(this, 'outputBucket', this.outputBucket);

    // The function.
    this.logGroup = new logs.LogGroup(this, 'Logs', {
      retention: props.logRetention ?? logs.RetentionDays.ONE_MONTH,
      removalPolicy: KEEP_ONCE_USED,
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
    this.function = new lambda.Function(this, 'Solver', {
      description: 'Solves Highway 2 inputs from S3',
      code: lambda.Code.fromAsset(BUNDLE_FOLDER),
      handler: 'index.handler',
      runtime: lambda.Runtime.NODEJS_24_X,
      architecture: lambda.Architecture.ARM_64,
      ...this.sizing(props),
      environment: { OUTPUT_BUCKET: this.outputBucket.bucketName },
      role: addRole(this, this),
      logGroup: this.logGroup,
      retryAttempts: RETRIES,
      onFailure: new SqsDestination(this.failureQueue),
    });
    acknowledge(this.function, 'AwsSolutions-L1', 'Node 24 is the runtime that the bundle is tested and sized on.');

    addTrigger(this, this.inputBucket, this.function);

    const period = Duration.minutes(1);
    const dropped = this.function.metric('AsyncEventsDropped', { period, statistic: cloudwatch.Stats.SUM });
    this.alarms = [
      this.addAlarm('FailuresAlarm', this.failureQueue.metricApproximateNumberOfMessagesVisible({ period }), props),
      // This one also sees an event that the queue never got.
      this.addAlarm('DroppedAlarm', dropped, props),
    ];
    this.addOutputs();
  }

  private addBucket(id: string): s3.Bucket {
    const bucket = new s3.Bucket(this, id, {
      blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
      encryption: s3.BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      versioned: true,
      removalPolicy: KEEP_ONCE_USED,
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
      for (const { id, text } of reviewSizing(memorySize, timeout.toSeconds())) {
        Annotations.of(this).addWarningV2(id, text);
      }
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
      alarmDescription: 'An input has no result. Run "highway2 status" and "highway2 retry", then purge the queue.',
      comparisonOperator: cloudwatch.ComparisonOperator.GREATER_THAN_THRESHOLD,
      threshold: 0,
      evaluationPeriods: 1,
      treatMissingData: cloudwatch.TreatMissingData.NOT_BREACHING,
    });
    if (alarmTopic) alarm.addAlarmAction(new SnsAction(alarmTopic));
    return alarm;
  }

  /** The batch client finds a pipeline by these names. */
  private addOutputs(): void {
    const outputs = {
      InputBucketName: this.inputBucket.bucketName,
      OutputBucketName: this.outputBucket.bucketName,
      FunctionName: this.function.functionName,
      Region: Stack.of(this).region,
      FailureQueueUrl: this.failureQueue.queueUrl,
      LogGroupName: this.logGroup.logGroupName,
      UploadCommand: `${PRINT_EXAMPLE} | aws s3 cp - s3://${this.inputBucket.bucketName}/highway2-example.in`,
    };
    for (const [name, value] of Object.entries(outputs)) new CfnOutput(this, name, { value });
  }
}
