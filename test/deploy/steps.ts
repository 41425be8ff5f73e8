/** What the rehearsal does, in order. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { REGION } from '../../infra/local/environment.ts';
import { decodeKey } from '../../src/pipeline/keys.ts';
import { ACCOUNT, ADMINISTRATOR, hasLogGroup, keysOf, lambda, notificationsOf, put, read, s3, sqs } from './account.ts';
import { checkout, ownApp, type Release, released } from './apps.ts';
import {
  ANSWER,
  expectAnswered,
  expectBatchAnswered,
  expectConfined,
  expectIgnored,
  expectLeastRole,
  INPUT,
  jobsFail,
} from './checks.ts';
import { credentialsOf } from './permissions.ts';
import { type App, cdk, deploy, destroy, highway2, type Pipeline, workspace } from './workspace.ts';

export type Step = <T>(title: string, work: () => Promise<T>) => Promise<T>;

export async function rehearse(step: Step): Promise<void> {
  await step('nothing but moto can be reached', expectNoOtherServer);
  await step('cdk bootstrap', () => cdk(['bootstrap', `aws://${ACCOUNT}/${REGION}`]));

  const app = checkout('Highway2');
  const pipeline = await step('cdk deploy', () => deploy(app));
  await step('an upload is answered', () => expectAnswered(pipeline, 'round 1/a+b żółw'));
  await step('cdk destroy keeps the buckets, and submit sees that the rest is gone', () => tryDestroy(app, pipeline));

  await step('with removalPolicy=destroy, it leaves no bucket and no log group', tryDestroyAll);

  await step('an update from the first release keeps the buckets', () => tryUpdate('v1'));
  await step('so does one from b5aa67d, which adds a filter', () => tryUpdate('b5aa67d', 'tests/'));
  await step("one from c26e912 keeps the trigger on another stack's bucket, as a second comes and goes", tryBorrowing);
  await step('another app uses an existing bucket, and leaves it as it was even with removalPolicy', tryExistingBucket);
  await rehearseSharedBucket(step);
}

async function expectNoOtherServer(): Promise<void> {
  await using other = createServer();
  await once(other.listen(0, '127.0.0.1'), 'listening');
  assert.throws(() => connect((other.address() as AddressInfo).port, '127.0.0.1').destroy(), /only to moto/);
}

async function tryDestroy(app: App, pipeline: Pipeline): Promise<void> {
  const contents = (): Promise<string[][]> => Promise.all([pipeline.inputBucket, pipeline.outputBucket].map(keysOf));
  const before = await contents();
  await destroy(app);
  await assert.rejects(lambda.getFunction({ FunctionName: pipeline.functionName }), /ResourceNotFound/);
  assert.deepEqual(await notificationsOf(pipeline.inputBucket), []);

  // The outputs file is still there, but nothing may be uploaded to a pipeline that cannot answer.
  workspace.write('late.in', INPUT);
  await highway2(pipeline, ADMINISTRATOR, ['submit', 'late.in', '--out', 'late'], 1);
  assert.deepEqual(await contents(), before);
  assert.ok(await hasLogGroup(pipeline.logGroup));
}

/** In the order of docs/deploying.md: the policy comes by an update, to buckets that are in use. */
async function tryDestroyAll(): Promise<void> {
  const pipeline = await deploy(checkout('Trial'));
  const { inputBucket, outputBucket, logGroup } = pipeline;
  const buckets = [inputBucket, outputBucket];
  // moto does not take this from the template.
  for (const Bucket of buckets)
    await s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: 'Enabled' } });
  for (let version = 0; version < 2; version++) await expectAnswered(pipeline, 'a');
  await s3.deleteObject({ Bucket: inputBucket, Key: 'a.in' });
  assert.ok(await hasLogGroup(logGroup));

  const app = checkout('Trial', { removalPolicy: 'destroy' });
  await deploy(app);
  await destroy(app);
  for (const Bucket of buckets) await assert.rejects(s3.headBucket({ Bucket }), { name: 'NotFound' });
  assert.ok(!(await hasLogGroup(logGroup)));
}

async function tryUpdate(release: Release, inputPrefix = ''): Promise<void> {
  const stack = `From-${release}`;
  const old = await deploy(await released(release, stack));
  await put(old.inputBucket, 'kept.in', INPUT);
  await put(old.outputBucket, 'kept.out', ANSWER);

  const updated = await deploy(checkout(stack, { memorySize: 512, ...(inputPrefix && { inputPrefix }) }));
  assert.deepEqual(updated, { ...old, prefix: inputPrefix });
  assert.deepEqual([await keysOf(old.inputBucket), await keysOf(old.outputBucket)], [['kept.in'], ['kept.out']]);
  assert.equal((await lambda.getFunctionConfiguration({ FunctionName: old.functionName })).MemorySize, 512);
  // An old notification that stayed would overlap the new one.
  const prefixes = (await notificationsOf(old.inputBucket)).map(
    ({ Filter }) => Filter?.Key?.FilterRules?.[0].Value ?? '',
  );
  assert.deepEqual(prefixes, [inputPrefix]);
  await expectAnswered(updated, 'later');
}

async function tryBorrowing(): Promise<void> {
  const bucket = 'borrowed';
  await s3.createBucket({ Bucket: bucket });
  await deploy(await released('c26e912', 'Borrower'));
  const options = {
    stackName: 'Borrower',
    bucket,
    bucketStack: 'Storage',
    props: { inputFilter: { prefix: 'first/' } },
  };
  const updates = [options, { ...options, second: { inputFilter: { prefix: 'second/' } } }, options];
  for (const [at, update] of updates.entries()) {
    await expectAnswered(await deploy(ownApp(update)), `update-${at}`);
    assert.equal((await notificationsOf(bucket)).length, 'second' in update ? 2 : 1);
  }
}

async function tryExistingBucket(): Promise<void> {
  const Bucket = 'contest-tests';
  const audit = `arn:aws:lambda:${REGION}:${ACCOUNT}:function:audit`;
  await s3.createBucket({ Bucket });
  await put(Bucket, 'earlier.in', INPUT);
  await s3.putBucketNotificationConfiguration({
    Bucket,
    NotificationConfiguration: {
      LambdaFunctionConfigurations: [{ Id: 'audit', LambdaFunctionArn: audit, Events: ['s3:ObjectRemoved:*'] }],
    },
  });
  const before = await notificationsOf(Bucket);

  const app = ownApp({
    stackName: 'Contest',
    bucket: Bucket,
    submitter: 'setter',
    props: { removalPolicy: 'destroy' },
  });
  const pipeline = await deploy(app);
  await expectAnswered(pipeline, 'later');
  await highway2(pipeline, await credentialsOf('setter'), ['retry']);
  assert.equal(await read(pipeline.outputBucket, 'earlier.out'), ANSWER);

  await destroy(app);
  assert.deepEqual(await notificationsOf(Bucket), before);
  assert.deepEqual(await keysOf(Bucket), ['earlier.in', 'later.in']);
  await assert.rejects(s3.headBucket({ Bucket: pipeline.outputBucket }), { name: 'NotFound' });
}

/** Another team has a queue that hears of the bucket's new images. */
async function rehearseSharedBucket(step: Step): Promise<void> {
  const Bucket = 'shared';
  const { QueueUrl } = await sqs.createQueue({ QueueName: 'images' });
  await s3.createBucket({ Bucket });
  await s3.putBucketNotificationConfiguration({
    Bucket,
    NotificationConfiguration: {
      QueueConfigurations: [
        {
          Id: 'images',
          QueueArn: `arn:aws:sqs:${REGION}:${ACCOUNT}:images`,
          Events: ['s3:ObjectCreated:*'],
          Filter: { Key: { FilterRules: [{ Name: 'prefix', Value: 'images/' }] } },
        },
      ],
    },
  });

  const props = {
    inputFilter: { prefix: 'contest tests/', suffix: '.in' },
    functionOptions: { reservedConcurrentExecutions: 5, environment: { POWERTOOLS_LOG_LEVEL: 'WARN' } },
  };
  const app = ownApp({ stackName: 'Shared', bucket: Bucket, submitter: 'judge', props });
  const pipeline = await step('a filtered pipeline is deployed on a shared bucket', () => deploy(app));
  const judge = await credentialsOf('judge');

  await step("it takes its own keys, and the other team's queue gets the other team's", async () => {
    await expectAnswered(pipeline, 'a+b');
    await expectIgnored(pipeline, 'contest tests/notes.txt');
    await expectIgnored(pipeline, 'images/logo.in');
    const { Messages = [] } = await sqs.receiveMessage({ QueueUrl, MaxNumberOfMessages: 10 });
    const records = Messages.flatMap(({ Body = '' }) => JSON.parse(Body).Records ?? []);
    assert.deepEqual(
      records.map((record) => decodeKey(record.s3.object.key)),
      ['images/logo.in'],
    );
  });
  await step('the role has each S3 action that it needs and no other, and only below the prefix', async () => {
    await expectLeastRole(pipeline);
    assert.ok(await jobsFail(pipeline, ['images/logo.in']), 'the function solved a key outside the prefix');
  });
  await step('grantSubmit gives nothing outside the prefix', () => expectConfined(pipeline, judge));
  await step('submit, status and retry answer a batch under grantSubmit', () => expectBatchAnswered(pipeline, judge));
}
