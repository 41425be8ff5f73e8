import { Duration, Stack, Validations } from 'aws-cdk-lib';
import { Annotations, Match, Template } from 'aws-cdk-lib/assertions';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, test } from 'vitest';
import { Highway2Pipeline } from '../../infra/index.ts';
import { Highway2Stack } from '../../infra/stack.ts';
import { findTarget } from '../../src/batch/target.ts';
import { folderWith } from '../support/command.ts';
import { newApp, solverStatements, synthesize } from '../support/synth.ts';

const TOPIC = 'arn:aws:sns:us-east-1:111122223333:alerts';
const ref = (pattern) => ({ Ref: Match.stringLikeRegexp(pattern) });
const arn = (pattern) => ({ 'Fn::GetAtt': [Match.stringLikeRegexp(pattern), 'Arn'] });
const DENIES_PLAIN_TEXT = {
  PolicyDocument: {
    Statement: [Match.objectLike({ Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } })],
  },
};

describe('the stack', () => {
  const template = Template.fromStack(new Highway2Stack(newApp({ alarmTopicArn: TOPIC }), 'Highway2'));

  test("keeps the ids of its buckets, as a new id would replace a user's bucket", () => {
    const ids = (from) => Object.keys(from.findResources('AWS::S3::Bucket'));
    expect(ids(template)).toEqual(['InputBucket3BF8630A', 'OutputBucket7114EB27']);
    expect(ids(synthesize().template)).toMatchInlineSnapshot(`
      [
        "JudgeInputBucketB06B9D15",
        "JudgeOutputBucket0399520E",
      ]
    `);
  });

  test('has two private, encrypted, TLS-only, versioned, retained buckets with lifecycle rules', () => {
    const blocked = ['BlockPublicAcls', 'BlockPublicPolicy', 'IgnorePublicAcls', 'RestrictPublicBuckets'];
    template.allResources('AWS::S3::Bucket', {
      DeletionPolicy: 'Retain',
      UpdateReplacePolicy: 'Retain',
      Properties: Match.objectLike({
        PublicAccessBlockConfiguration: Object.fromEntries(blocked.map((name) => [name, true])),
        BucketEncryption: {
          ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: { SSEAlgorithm: 'AES256' } }],
        },
        VersioningConfiguration: { Status: 'Enabled' },
        LifecycleConfiguration: {
          Rules: [
            Match.objectLike({ NoncurrentVersionExpiration: { NoncurrentDays: 90 }, ExpirationInDays: Match.absent() }),
            Match.objectLike({ AbortIncompleteMultipartUpload: { DaysAfterInitiation: 7 } }),
          ],
        },
      }),
    });
    template.resourcePropertiesCountIs('AWS::S3::BucketPolicy', DENIES_PLAIN_TEXT, 2);
  });

  test('runs Node 24 on arm64, with a log group that expires', () => {
    template.hasResourceProperties('AWS::Lambda::Function', {
      Runtime: 'nodejs24.x',
      Architectures: ['arm64'],
      Handler: 'index.handler',
      MemorySize: 1769,
      Timeout: 120,
      Environment: { Variables: { OUTPUT_BUCKET: ref('^OutputBucket') } },
      LoggingConfig: { LogGroup: ref('^Logs') },
      ReservedConcurrentExecutions: Match.absent(),
    });
    template.hasResourceProperties('AWS::Logs::LogGroup', { RetentionInDays: 30 });
  });

  test('is triggered by every upload to the input bucket, and no other', () => {
    template.allResourcesProperties('Custom::S3BucketNotifications', {
      BucketName: ref('^InputBucket'),
      NotificationConfiguration: {
        LambdaFunctionConfigurations: [
          { Events: ['s3:ObjectCreated:*'], LambdaFunctionArn: arn('^Solver'), Filter: Match.absent() },
        ],
      },
    });
    template.hasResourceProperties('AWS::Lambda::Permission', {
      Principal: 's3.amazonaws.com',
      SourceArn: arn('^InputBucket'),
      SourceAccount: { Ref: 'AWS::AccountId' },
    });
  });

  test('sends what fails for good to an encrypted queue', () => {
    template.hasResourceProperties('AWS::Lambda::EventInvokeConfig', {
      MaximumRetryAttempts: 2,
      DestinationConfig: { OnFailure: { Destination: arn('^Failures') } },
    });
    template.hasResourceProperties('AWS::SQS::Queue', {
      SqsManagedSseEnabled: true,
      MessageRetentionPeriod: 1_209_600,
    });
    template.hasResourceProperties('AWS::SQS::QueuePolicy', DENIES_PLAIN_TEXT);
    expect(solverStatements(template).flatMap(({ Action }) => Action)).toContain('sqs:SendMessage');
  });

  test.each(['ApproximateNumberOfMessagesVisible', 'AsyncEventsDropped'])('raises an alarm on %s', (MetricName) => {
    const overZero = { ComparisonOperator: 'GreaterThanThreshold', Threshold: 0, EvaluationPeriods: 1 };
    template.hasResourceProperties('AWS::CloudWatch::Alarm', { MetricName, ...overZero, AlarmActions: [TOPIC] });
  });

  test('has an upload command among its outputs', () => {
    const command = ['aws s3 cp events/inputs/example-1.in s3://', ref('^InputBucket'), '/'];
    template.hasOutput('UploadCommand', { Value: { 'Fn::Join': ['', command] } });
  });

  test.each([
    ['its own', template],
    ["those of the construct in a user's stack", synthesize().template],
  ])('has outputs by which the batch client finds it: %s', (_, from) => {
    const outputs = Object.entries(from.findOutputs('*')).map(([id, { Value }]) => [id, Value.Ref ?? '']);
    using folder = folderWith({ 'outputs.json': JSON.stringify({ Stack: Object.fromEntries(outputs) }) });
    expect(findTarget({ outputs: folder.path('outputs.json') })).toMatchObject({
      inputBucket: expect.stringContaining('InputBucket'),
      outputBucket: expect.stringContaining('OutputBucket'),
      functionName: expect.stringContaining('Solver'),
      region: 'AWS::Region',
    });
  });
});

describe('cdk-nag and the CloudFormation validator', () => {
  function validate(change) {
    const app = newApp();
    change(new Highway2Stack(app, 'Highway2'));
    Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
    return app.synth().stacks[0].messages.map(({ entry }) => entry.data);
  }

  test('find nothing', () => {
    expect(validate(() => {})).toEqual([]);
  });

  test.each([
    ['a careless bucket', (stack) => new Bucket(stack, 'Careless'), /AwsSolutions-S10/],
    [
      'a bad property',
      (stack) => stack.node.defaultChild.function.node.defaultChild.addPropertyOverride('Timeout', 'x'),
      /CloudFormation Validate/,
    ],
  ])('would find %s', (_, change, finding) => {
    expect(() => validate(change)).toThrow(finding);
  });
});

describe('memory and timeout', () => {
  test('come from props, or else from -c', () => {
    const context = { memorySize: '2048', timeoutSeconds: '45' };
    synthesize(undefined, context).template.hasResourceProperties('AWS::Lambda::Function', {
      MemorySize: 2048,
      Timeout: 45,
    });
    const { template } = synthesize(() => ({ memorySize: 1024, timeout: Duration.minutes(5) }), context);
    template.hasResourceProperties('AWS::Lambda::Function', { MemorySize: 1024, Timeout: 300 });
  });

  test.each([{ memorySize: 128 }, { memorySize: '1 GB' }, { timeoutSeconds: 1 }, { timeoutSeconds: 901 }])(
    '%j is refused',
    (context) => {
      expect(() => synthesize(undefined, context)).toThrow(RangeError);
    },
  );

  test.each([
    [{ memorySize: 512 }, 'too small for the largest inputs'],
    [{ timeoutSeconds: 5 }, 'too short for the largest inputs'],
    [{ memorySize: 4096 }, 'new accounts refuse'],
  ])('%j gets a warning', (context, warning) => {
    Annotations.fromStack(synthesize(undefined, context).stack).hasWarning('*', Match.stringLikeRegexp(warning));
  });
});

describe('existing buckets', () => {
  test('are used as they are, with their keys, and keep their other notifications', () => {
    const { template } = synthesize((stack) => {
      const encryptionKey = Key.fromKeyArn(stack, 'Key', 'arn:aws:kms:us-east-1:111122223333:key/abc');
      const existing = (bucketName) => Bucket.fromBucketAttributes(stack, bucketName, { bucketName, encryptionKey });
      return { inputBucket: existing('old-in'), outputBucket: existing('old-out') };
    });
    template.resourceCountIs('AWS::S3::Bucket', 0);
    template.hasResourceProperties('Custom::S3BucketNotifications', { BucketName: 'old-in', Managed: false });
    expect(solverStatements(template).flatMap(({ Action }) => Action)).toEqual(
      expect.arrayContaining(['kms:Decrypt', 'kms:GenerateDataKey']),
    );
  });

  test('may belong to another stack, which does not come to depend on this one', () => {
    const app = newApp();
    const storage = new Stack(app, 'Storage');
    const stack = new Stack(app, 'Compute');
    new Highway2Pipeline(stack, 'Judge', { inputBucket: new Bucket(storage, 'Inputs') });
    Template.fromStack(stack).resourceCountIs('Custom::S3BucketNotifications', 1);
    expect(storage.dependencies).toEqual([]);
  });

  test('may not be one and the same', () => {
    const same = (stack, id) => Bucket.fromBucketName(stack, id, 'same');
    expect(() => synthesize((stack) => ({ inputBucket: same(stack, 'A'), outputBucket: same(stack, 'B') }))).toThrow(
      /must not be the input bucket/,
    );
  });
});
