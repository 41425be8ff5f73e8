/** What the rehearsal does, in order. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { REGION } from '../../infra/local/environment.ts';
import { decodeKey } from '../../src/pipeline/keys.ts';
import { ACCOUNT, ADMINISTRATOR, hasLogGroup, keysOf, lambda, notificationsOf, put, read, s3, sqs } from './account.ts';
import { checkout, ownApp } from './apps.ts';
import {
  ANSWER,
  expectAnswered,
  expectBatchAnswered,
  expectConfined,
  expectIgnored,
  expectLeastRole,
  expectNotQuoted,
  expectOwnObjectsKept,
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
  await step('the role has each S3 right that it needs, and no other', () => expectLeastRole(pipeline));
  await step('cdk destroy keeps the buckets, and submit sees that the rest is gone', () => tryDestroy(app, pipeline));

  await step('with removalPolicy=destroy, it leaves no bucket and no log group', tryDestroyAll);

  await step('an update that adds a filter keeps the buckets', tryUpdate);
  await step("the trigger on another stack's bucket stays, as a second pipeline comes and goes", tryBorrowing);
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

async function tryUpdate(): Promise<void> {
  const [stack, inputPrefix] = ['Updated', 'round (1)/'];
  const old = await deploy(checkout(stack));
  await expectAnswered(old, 'kept');

  const updated = await deploy(checkout(stack, { memorySize: 512, inputPrefix }));
  assert.deepEqual(updated, { ...old, prefix: inputPrefix });
  assert.deepEqual(await keysOf(old.inputBucket), ['kept.in']);
  assert.equal(await read(old.outputBucket, 'kept.out'), ANSWER);
  assert.equal((await lambda.getFunctionConfiguration({ FunctionName: old.functionName })).MemorySize, 512);
  // An old notification that stayed would overlap the new one.
  const prefixes = (await notificationsOf(old.inputBucket)).map(
    ({ Filter }) => Filter?.Key?.FilterRules?.[0].Value ?? '',
  );
  assert.deepEqual(prefixes, ['round+%281%29/']);
  await expectAnswered(updated, 'later');
}

async function tryBorrowing(): Promise<void> {
  const bucket = 'borrowed';
  await s3.createBucket({ Bucket: bucket });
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

/** Both buckets are the user's. Another team has a queue that hears of new images among the inputs. */
async function rehearseSharedBucket(step: Step): Promise<void> {
  const Bucket = 'shared';
  const { QueueUrl } = await sqs.createQueue({ QueueName: 'images' });
  const results = 'shared-results';
  for (const name of [Bucket, results]) await s3.createBucket({ Bucket: name });
  await s3.putBucketVersioning({ Bucket: results, VersioningConfiguration: { Status: 'Enabled' } });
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
  const app = ownApp({ stackName: 'Shared', bucket: Bucket, results, submitter: 'judge', props });
  const pipeline = await step('a filtered pipeline is deployed on shared buckets', () => deploy(app));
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
  await step('there too the role has just the rights that it needs, and only below the prefix', async () => {
    await expectLeastRole(pipeline);
    assert.ok(await jobsFail(pipeline, ['images/logo.in']), 'the function solved a key outside the prefix');
  });
  await step('grantSubmit gives nothing outside the prefix', () => expectConfined(pipeline, judge));
  await step('submit, status and retry answer a batch under grantSubmit', () => expectBatchAnswered(pipeline, judge));
  await step("the user's own objects survive under the deployed role, and retry works once they are moved", () =>
    expectOwnObjectsKept(pipeline, judge),
  );
  await step('a submitter reads nothing of a file that is no input', () => expectNotQuoted(pipeline, judge));
}
