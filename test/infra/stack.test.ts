import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, Aws, Duration, Fn, RemovalPolicy, Stack, Validations } from 'aws-cdk-lib';
import { Annotations, Match, Template } from 'aws-cdk-lib/assertions';
import { Vpc } from 'aws-cdk-lib/aws-ec2';
import { PolicyDocument } from 'aws-cdk-lib/aws-iam';
import { ApplicationLogLevel, LoggingFormat, SystemLogLevel, Tracing } from 'aws-cdk-lib/aws-lambda';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Topic, TopicPolicy } from 'aws-cdk-lib/aws-sns';
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Highway2Pipeline } from '../../infra/index.ts';
import { ROOT } from '../../infra/local/script.ts';
import { addStack, describeSettings } from '../../infra/stack.ts';
import { folderWith, run } from '../support/command.ts';
import { codeBlocks, textOf } from '../support/manual.ts';
import { newApp, solverStatements, synthesize } from '../support/synth.ts';

const KEEP_NOTIFICATIONS = '@aws-cdk/aws-s3:keepNotificationInImportedBucket';
const TOPIC = 'arn:aws:sns:us-east-1:111122223333:alerts';
const ref = (pattern) => ({ Ref: Match.stringLikeRegexp(pattern) });
const arn = (pattern) => ({ 'Fn::GetAtt': [Match.stringLikeRegexp(pattern), 'Arn'] });
const DENIES_PLAIN_TEXT = {
  PolicyDocument: {
    Statement: [Match.objectLike({ Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } })],
  },
};

describe('the stack', () => {
  const template = Template.fromStack(addStack(newApp({ alarmTopicArn: TOPIC })));

  test('has two private, encrypted, TLS-only, versioned buckets with lifecycle rules', () => {
    const blocked = ['BlockPublicAcls', 'BlockPublicPolicy', 'IgnorePublicAcls', 'RestrictPublicBuckets'];
    template.allResources('AWS::S3::Bucket', {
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

  test.each(['AWS::S3::Bucket', 'AWS::Logs::LogGroup'])('keeps an %s, unless its creation is rolled back', (type) => {
    template.allResources(type, { DeletionPolicy: 'RetainExceptOnCreate', UpdateReplacePolicy: 'Retain' });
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
});

test.each([
  [{}, 'Highway2'],
  [{ stackName: 'Beta' }, 'Beta'],
])('with %j, CDK knows the stack as %s', (context, name) => {
  const app = newApp(context);
  addStack(app);
  expect(app.synth().stacks).toMatchObject([{ stackName: name, hierarchicalId: name }]);
});

test.each(['', 'a/b', 'a b'])('the stack name "%s" is refused', (stackName) => {
  expect(() => addStack(newApp({ stackName }))).toThrow(/stack ?name/i);
});

test('a clone that lacks the settings reads the defaults, and that nobody is notified', () => {
  const [shown] = codeBlocks('docs/deploying.md', 'text', 'Settings');
  expect(describeSettings(addStack(newApp()))).toEqual(shown.trimEnd().split('\n'));
});

describe('an update', () => {
  const bucketIds = (template) => Object.keys(template.findResources('AWS::S3::Bucket'));

  test.each([
    ['the feature flags', newApp],
    ['no feature flags', (context) => new App({ context })],
  ])("keeps the buckets' ids, with %s", (_, makeApp) => {
    for (const context of [{}, { stackName: 'Beta' }]) {
      const template = Template.fromStack(addStack(makeApp(context)));
      expect(bucketIds(template)).toEqual(['InputBucket3BF8630A', 'OutputBucket7114EB27']);
    }

    const mine = new Stack(makeApp(), 'Test');
    new Highway2Pipeline(mine, 'Judge');
    expect(bucketIds(Template.fromStack(mine))).toEqual(['JudgeInputBucketB06B9D15', 'JudgeOutputBucket0399520E']);
  });

  test('of every setting replaces, deletes and orphans nothing, where a new name for the queue would', async () => {
    const settings = {
      memorySize: 512,
      timeoutSeconds: 60,
      inputPrefix: 'a/',
      inputSuffix: '.in',
      alarmTopicArn: TOPIC,
    };
    const [deployed, updated] = [newApp(), newApp({ ...settings, removalPolicy: 'destroy' })];
    addStack(deployed);
    const { failureQueue } = addStack(updated).node.defaultChild;
    failureQueue.node.defaultChild.addPropertyOverride('QueueName', 'renamed');

    // The CLI knows which properties cannot change in place.
    using home = folderWith();
    const cdk = [join(ROOT, 'node_modules/aws-cdk/bin/cdk'), '--no-notices', '--no-lookups', '--no-version-reporting'];
    const args = [
      'diff',
      '--app',
      updated.synth().directory,
      '--template',
      deployed.synth().stacks[0].templateFullPath,
    ];
    const env = { ...process.env, CDK_HOME: home.cwd, NO_COLOR: '1' };
    const { stdout, stderr } = await run(process.execPath, [...cdk, ...args], { cwd: home.cwd, env });
    const lost = (stdout + stderr).match(/^\[[-~]\] \w+::.* (replace|replaced|destroy|orphan)$/gm);
    expect(lost.filter((line) => !line.endsWith('may be replaced'))).toEqual([
      expect.stringMatching(/SQS::Queue .* replace$/),
    ]);
    expect(lost.join()).not.toMatch(/S3::Bucket |LogGroup/);
  });
});

test("the alarms' descriptions lead to the cause before retry", () => {
  const AlarmDescription = Match.stringLikeRegexp('log.*docs/monitoring.md.*highway2 retry');
  synthesize().template.resourcePropertiesCountIs('AWS::CloudWatch::Alarm', { AlarmDescription }, 2);
});

test('cdk.json has the recommended feature flags, but keeps the notifications that others add', () => {
  const recommended = JSON.parse(readFileSync(join(ROOT, 'node_modules/aws-cdk-lib/recommended-feature-flags.json')));
  expect(newApp().node.getAllContext()).toMatchObject({ ...recommended, [KEEP_NOTIFICATIONS]: true });
});

describe('cdk-nag and the CloudFormation validator', () => {
  function validate(change, context = {}) {
    vi.stubEnv('CDK_VALIDATION', 'true');
    onTestFinished(() => vi.unstubAllEnvs());
    const app = newApp(context);
    change(addStack(app));
    Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
    return app.synth().stacks[0].messages.map(({ entry }) => entry.data);
  }

  test.each([{}, { removalPolicy: 'destroy' }])('find nothing with %j', (context) => {
    expect(validate(() => {}, context)).toEqual([]);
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

describe('alarmTopic', () => {
  const fromAlarms = (template) =>
    Object.values(template.findResources('AWS::SNS::TopicPolicy'))
      .flatMap(({ Properties }) => Properties.PolicyDocument.Statement)
      .filter(({ Principal }) => Principal.Service === 'cloudwatch.amazonaws.com');

  test('in another stack, with a policy, lets the alarms of two pipelines in by one statement, with no cycle', () => {
    const app = newApp();
    const [alerts, stack] = [new Stack(app, 'Alerts'), new Stack(app, 'Test')];
    const alarmTopic = new Topic(alerts, 'Topic', { enforceSSL: true });
    for (const id of ['A', 'B']) new Highway2Pipeline(stack, id, { alarmTopic });
    const statements = fromAlarms(Template.fromStack(alerts));
    expect(statements).toMatchObject([{ Effect: 'Allow', Action: 'sns:Publish' }]);
    expect(JSON.stringify(statements[0].Condition.ArnLike['aws:SourceArn'])).toMatch(
      /cloudwatch.*AccountId.*:alarm:\*/,
    );
    expect(alerts.dependencies).toEqual([]);
  });

  test('does so in a policy that comes later, and in no policy of another topic', () => {
    const addPolicies = (_, stack) => {
      new TopicPolicy(stack, 'Policy', { topics: [stack.node.findChild('Topic')], enforceSSL: true });
      new Topic(stack, 'Other', { enforceSSL: true });
    };
    const { template } = synthesize((stack) => ({ alarmTopic: new Topic(stack, 'Topic') }), {}, addPolicies);
    expect(fromAlarms(template)).toMatchObject([{ Resource: { Ref: expect.stringMatching(/^Topic/) } }]);
  });

  test("gives each of its statements an id of its own, also in a user's document", () => {
    const app = newApp();
    const alerts = new Stack(app, 'Alerts');
    const topics = ['A', 'B'].map((id) => new Topic(alerts, id));
    new TopicPolicy(alerts, 'Policy', { topics, policyDocument: new PolicyDocument() });
    for (const stack of [new Stack(app, 'One'), new Stack(app, 'Other')]) {
      for (const [at, alarmTopic] of topics.entries()) new Highway2Pipeline(stack, `P${at}`, { alarmTopic });
    }
    const ids = fromAlarms(Template.fromStack(alerts)).map(({ Sid }) => Sid);
    expect([...new Set(ids)]).toEqual(Array(4).fill(expect.stringMatching(/^[A-Za-z\d]+$/)));
  });

  test('gets the statement that docs/troubleshooting.md gives', () => {
    const stack = new Stack(newApp(), 'Test', { env: { account: '111122223333', region: 'eu-west-1' } });
    new Highway2Pipeline(stack, 'Judge', { alarmTopic: new Topic(stack, 'Topic', { enforceSSL: true }) });
    const documented = JSON.parse(
      codeBlocks('docs/troubleshooting.md', 'json')[0].replace('REGION:ACCOUNT', 'eu-west-1:111122223333'),
    );
    expect(fromAlarms(Template.fromStack(stack))).toMatchObject([
      { ...documented, Sid: expect.stringContaining(documented.Sid), Resource: expect.anything() },
    ]);
  });

  test('keeps its default policy if it has no other', () => {
    const { template } = synthesize((stack) => ({ alarmTopic: new Topic(stack, 'Topic') }));
    template.resourceCountIs('AWS::SNS::TopicPolicy', 0);
  });
});

describe('removalPolicy', () => {
  const templateOf = (context) => Template.fromStack(addStack(newApp(context)));

  test('destroy empties and deletes both buckets and the log group, under the same ids', () => {
    const template = templateOf({ removalPolicy: 'destroy' });
    for (const type of ['AWS::S3::Bucket', 'AWS::Logs::LogGroup']) {
      template.allResources(type, { DeletionPolicy: 'Delete' });
    }
    template.resourceCountIs('Custom::S3AutoDeleteObjects', 2);
    const retained = Object.keys(templateOf({ removalPolicy: 'retain' }).toJSON().Resources);
    expect(Object.keys(template.toJSON().Resources)).toEqual(expect.arrayContaining(retained));
  });

  test('leaves a bucket that was passed in alone', () => {
    const { template } = synthesize((stack) => ({
      inputBucket: new Bucket(stack, 'Mine'),
      removalPolicy: RemovalPolicy.DESTROY,
    }));
    template.allResourcesProperties('Custom::S3AutoDeleteObjects', { BucketName: ref('OutputBucket') });
    template.hasResource('AWS::S3::Bucket', { DeletionPolicy: 'Retain', Properties: Match.absent() });
  });

  test("is not taken from the context of a user's own app", () => {
    const { template } = synthesize(undefined, { removalPolicy: 'destroy' });
    template.allResources('AWS::S3::Bucket', { DeletionPolicy: 'RetainExceptOnCreate' });
  });

  test('refuses what it cannot do', () => {
    expect(() => templateOf({ removalPolicy: 'delete' })).toThrow('must be destroy or retain, not "delete"');
    expect(() => synthesize(() => ({ removalPolicy: RemovalPolicy.SNAPSHOT }))).toThrow('cannot be SNAPSHOT');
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
    [{ memorySize: 256 }, 'too small for the largest inputs'],
    [{ memorySize: 511 }, 'too small for the largest inputs, which need 512 MB'],
    [{ memorySize: 512, timeoutSeconds: 20 }, 'which need 28 s at 512 MB'],
    [{ timeoutSeconds: 5 }, 'too short for the largest inputs'],
    [{ memorySize: 4096 }, 'new accounts refuse'],
  ])('%j gets a warning', (context, warning) => {
    Annotations.fromStack(synthesize(undefined, context).stack).hasWarning('*', Match.stringLikeRegexp(warning));
  });

  test('512 MB, all that some new accounts allow, serves every input with no warning', () => {
    Annotations.fromStack(synthesize(undefined, { memorySize: 512 }).stack).hasNoWarning('*', Match.anyValue());
  });
});

describe('existing buckets', () => {
  const existing = (stack) => ({
    inputBucket: Bucket.fromBucketName(stack, 'In', 'old-in'),
    outputBucket: Bucket.fromBucketName(stack, 'Out', 'old-out'),
  });

  test('are used as they are, and keep their other notifications', () => {
    const { template } = synthesize(existing, { [KEEP_NOTIFICATIONS]: false });
    template.resourceCountIs('AWS::S3::Bucket', 0);
    template.hasResourceProperties('Custom::S3BucketNotifications', { BucketName: 'old-in', Managed: false });
  });

  test.each([
    [[], undefined],
    [['inputBucket'], 'input'],
    [['outputBucket'], 'output'],
    [['inputBucket', 'outputBucket'], 'input,output'],
  ])('%j are known to the function as shared', (props, shared) => {
    const { template } = synthesize((stack) =>
      Object.fromEntries(props.map((prop) => [prop, new Bucket(stack, prop)])),
    );
    const Variables = { OUTPUT_BUCKET: Match.anyValue(), SHARED_BUCKETS: shared ?? Match.absent() };
    template.hasResourceProperties('AWS::Lambda::Function', { Environment: { Variables } });
  });

  test('start no job before the function has its permission and its failure destination', () => {
    const { template } = synthesize(existing);
    const needed = ['Permission', 'EventInvokeConfig'].map((type) => template.getResourceId(`AWS::Lambda::${type}`));
    const [{ DependsOn }] = Object.values(template.findResources('Custom::S3BucketNotifications'));
    expect(DependsOn).toEqual(expect.arrayContaining(needed));
  });

  test('may belong to another stack, which does not come to depend on this one', () => {
    const app = newApp();
    const storage = new Stack(app, 'Storage');
    const stack = new Stack(app, 'Compute');
    new Highway2Pipeline(stack, 'Judge', { inputBucket: new Bucket(storage, 'Inputs') });
    Template.fromStack(stack).resourceCountIs('Custom::S3BucketNotifications', 1);
    expect(storage.dependencies).toEqual([]);
  });

  test.each([
    { notifies: true, keeps: false, warnings: 1 },
    { notifies: true, keeps: true, warnings: 0 },
    { notifies: false, keeps: false, warnings: 0 },
  ])('get a warning only if their own stack would erase the trigger: %j', ({ notifies, keeps, warnings }) => {
    const app = newApp({ [KEEP_NOTIFICATIONS]: keeps });
    const inputBucket = new Bucket(new Stack(app, 'Storage'), 'Inputs');
    const stack = new Stack(app, 'Compute');
    new Highway2Pipeline(stack, 'Judge', { inputBucket });
    if (notifies) inputBucket.enableEventBridgeNotification();
    const found = Annotations.fromStack(stack).findWarning('*', Match.stringLikeRegexp('erase the trigger'));
    expect(found).toHaveLength(warnings);
  });

  test('may not be one and the same', () => {
    const same = (stack, id) => Bucket.fromBucketName(stack, id, 'same');
    expect(() => synthesize((stack) => ({ inputBucket: same(stack, 'A'), outputBucket: same(stack, 'B') }))).toThrow(
      /must not be the input bucket/,
    );
  });
});

const oldBucket = (attributes) => (stack) =>
  Bucket.fromBucketAttributes(stack, 'Old', { bucketName: 'old', ...attributes });

describe.each([
  ['inputBucket', 'region', 'eu-west-1', oldBucket({ region: 'eu-west-1' })],
  ['outputBucket', 'region', 'eu-west-1', oldBucket({ region: 'eu-west-1' })],
  ['alarmTopic', 'region', 'us-east-1', (stack) => Topic.fromTopicArn(stack, 'Old', TOPIC)],
  ['inputBucket', 'account', '111122223333', oldBucket({ account: '111122223333' })],
])('an %s in the %s %s', (prop, part, theirs, importIt) => {
  const [other, Ref] = part === 'region' ? ['eu-north-1', 'AWS::Region'] : ['444455556666', 'AWS::AccountId'];

  function rulesIn(ours) {
    const stack = new Stack(newApp(), 'Test', { env: { [part]: ours } });
    new Highway2Pipeline(stack, 'Judge', { [prop]: importIt(stack) });
    const { CheckBootstrapVersion: _, ...rules } = Template.fromStack(stack).toJSON().Rules;
    return Object.values(rules).flatMap(({ Assertions }) => Assertions.map(({ Assert }) => Assert));
  }

  test('is taken by a stack there, and refused by one elsewhere', () => {
    expect(rulesIn(theirs)).toEqual([]);
    expect(() => rulesIn(other)).toThrow(`${prop} is in the ${part} ${theirs}`);
  });

  test('has CloudFormation check a stack that can go anywhere', () => {
    expect(rulesIn(undefined)).toEqual([{ 'Fn::Equals': [{ Ref }, theirs] }]);
  });
});

describe('inputFilter', () => {
  const rulesOf = (template) =>
    Object.values(template.findResources('Custom::S3BucketNotifications')).flatMap(({ Properties }) =>
      Properties.NotificationConfiguration.LambdaFunctionConfigurations.map(
        ({ Filter }) => Filter && Object.fromEntries(Filter.Key.FilterRules.map(({ Name, Value }) => [Name, Value])),
      ),
    );

  test.each([
    [{ prefix: 'tests/' }, { prefix: 'tests/' }],
    [{ suffix: '.in' }, { suffix: '.in' }],
    [
      { prefix: 'round 1/c++/day=ż/', suffix: ' 100%~' },
      { prefix: 'round+1/c%2B%2B/day%3D%C5%BC/', suffix: '+100%25%7E' },
    ],
    [
      { prefix: 'round (1)/', suffix: "it's!" },
      { prefix: 'round+%281%29/', suffix: 'it%27s%21' },
    ],
    [{ prefix: '', suffix: '' }, undefined],
  ])('%j is spelled for S3 as %j', (inputFilter, rules) => {
    expect(rulesOf(synthesize(() => ({ inputFilter })).template)).toEqual([rules]);
  });

  test('comes from -c', () => {
    const stack = addStack(newApp({ inputPrefix: 2026, inputSuffix: '.in' }));
    expect(rulesOf(Template.fromStack(stack))).toEqual([{ prefix: '2026', suffix: '.in' }]);
  });

  test.each([
    ['one import', (stack) => stack.node.tryFindChild('Shared') ?? Bucket.fromBucketName(stack, 'Shared', 'shared')],
    ['an import each', (stack, id) => Bucket.fromBucketName(stack, `Of${id}`, 'shared')],
    ["another stack's", (_, __, storage) => storage.node.tryFindChild('Shared') ?? new Bucket(storage, 'Shared')],
  ])('lets two pipelines share one bucket, and one resource for its notifications: %s', (_, bucketFor) => {
    const app = newApp();
    const [storage, stack] = [new Stack(app, 'Storage'), new Stack(app, 'Test')];
    new Topic(storage, 'SoThatItIsNotEmpty');
    for (const id of ['A', 'B']) {
      new Highway2Pipeline(stack, id, {
        inputBucket: bucketFor(stack, id, storage),
        inputFilter: { prefix: `${id}/` },
      });
    }
    const template = Template.fromStack(stack);
    template.resourceCountIs('Custom::S3BucketNotifications', 1);
    template.resourceCountIs('AWS::Lambda::Permission', 2);
    expect(rulesOf(template)).toEqual([{ prefix: 'A/' }, { prefix: 'B/' }]);
  });

  const imported = (stack, id, name = 'shared') => Bucket.fromBucketName(stack, id, name);
  const twice = (bucket) => [bucket, bucket];
  test.each([
    ['an import each', 1, (stack) => [imported(stack, 'X'), imported(stack, 'Y')]],
    ['two imports of one export', 1, (stack) => ['X', 'Y'].map((id) => imported(stack, id, Fn.importValue('Name')))],
    ['a bucket and its import', 1, (stack) => [new Bucket(stack, 'X', { bucketName: 'shared' }), imported(stack, 'Y')]],
    ["another stack's bucket", 1, (_, storage) => twice(new Bucket(storage, 'X'))],
    ['one import', 0, (stack) => twice(imported(stack, 'X'))],
    ["the stack's own bucket", 0, (stack) => twice(new Bucket(stack, 'X'))],
    ['a bucket each', 0, (stack, storage) => [new Bucket(stack, 'X'), new Bucket(storage, 'X')]],
    ['imports of two buckets', 0, (stack) => [imported(stack, 'X'), imported(stack, 'Y', 'other')]],
    ["one pipeline on another stack's bucket", 0, (_, storage) => [new Bucket(storage, 'X')]],
  ])('with %s, gives %i warnings that an update can erase the triggers', (_, warnings, bucketsFor) => {
    const app = newApp();
    const [storage, stack] = [new Stack(app, 'Storage'), new Stack(app, 'Test')];
    new Topic(storage, 'SoThatItIsNotEmpty');
    for (const [at, inputBucket] of bucketsFor(stack, storage).entries()) {
      new Highway2Pipeline(stack, `P${at}`, { inputBucket, inputFilter: { prefix: `${at}/` } });
    }
    const found = Annotations.fromStack(stack).findWarning('*', Match.stringLikeRegexp('erase both triggers'));
    expect(found).toHaveLength(warnings);
    for (const { entry } of found) {
      const [, page, anchor] = /(docs\/\w+\.md)#(\S+)/.exec(entry.data);
      expect(textOf(page)).toMatch(new RegExp(`^#+ ${anchor.replaceAll('-', ' ')}$`, 'im'));
    }
  });

  test.each([
    [{ suffix: '*.in' }, 'no wildcards'],
    [{ prefix: 'round?/' }, 'no wildcards'],
    [{ prefix: `$\{aws:username}/` }, 'no wildcards'],
    [{ prefix: `${Aws.ACCOUNT_ID}/` }, 'cannot be a token'],
    [{ prefix: 'tests/a.in' }, 'ends in a file extension'],
    [{ prefix: 'k'.repeat(1013) }, 'too long'],
  ])('%# is refused', (inputFilter, message) => {
    expect(() => synthesize(() => ({ inputFilter }))).toThrow(message);
  });
});

describe('functionOptions', () => {
  test('set concurrency, tracing and variables, beside what the pipeline sets', () => {
    const functionOptions = {
      reservedConcurrentExecutions: 20,
      tracing: Tracing.ACTIVE,
      environment: { TEAM: 'judges' },
      maxEventAge: Duration.hours(1),
      architecture: undefined,
      timeout: undefined,
    };
    const { template } = synthesize(() => ({ functionOptions }));
    template.hasResourceProperties('AWS::Lambda::Function', {
      ReservedConcurrentExecutions: 20,
      TracingConfig: { Mode: 'Active' },
      Environment: { Variables: { TEAM: 'judges', OUTPUT_BUCKET: ref('OutputBucket') } },
      Architectures: ['arm64'],
      Timeout: 120,
    });
    template.hasResourceProperties('AWS::Lambda::EventInvokeConfig', {
      MaximumEventAgeInSeconds: 3600,
      DestinationConfig: { OnFailure: { Destination: arn('Failures') } },
    });
    expect(solverStatements(template).flatMap(({ Action }) => Action)).toContain('xray:PutTraceSegments');
  });

  test.each([
    [{ applicationLogLevelV2: ApplicationLogLevel.WARN }, { LogFormat: 'JSON', ApplicationLogLevel: 'WARN' }],
    [{ systemLogLevelV2: SystemLogLevel.WARN }, { LogFormat: 'JSON', SystemLogLevel: 'WARN' }],
    [{ loggingFormat: LoggingFormat.TEXT }, { LogFormat: 'Text' }],
  ])('%j gives the log %j', (functionOptions, LoggingConfig) => {
    synthesize(() => ({ functionOptions })).template.hasResourceProperties('AWS::Lambda::Function', { LoggingConfig });
  });

  test('put the function in a VPC, with the permissions that Lambda needs for that', () => {
    const { stack, pipeline, template } = synthesize((stack) => ({ functionOptions: { vpc: new Vpc(stack, 'Vpc') } }));
    template.hasResourceProperties('AWS::Lambda::Function', { VpcConfig: { SubnetIds: Match.anyValue() } });
    const role = template.toJSON().Resources[stack.getLogicalId(pipeline.function.role.node.defaultChild)];
    expect(JSON.stringify(role.Properties.ManagedPolicyArns)).toContain('AWSLambdaVPCAccessExecutionRole');
  });

  test.each([
    [{ memorySize: 1024 }, "cannot set memorySize: use the pipeline's prop memorySize"],
    [{ retryAttempts: 0 }, 'cannot set retryAttempts'],
    [{ handler: 'other.handler' }, 'cannot set handler'],
    [{ environment: { OUTPUT_BUCKET: 'other' } }, 'cannot set the variable OUTPUT_BUCKET'],
    [{ environment: { SHARED_BUCKETS: '' } }, 'cannot set the variable SHARED_BUCKETS'],
  ])('%j is refused', (functionOptions, message) => {
    expect(() => synthesize(() => ({ functionOptions }))).toThrow(message);
  });
});
