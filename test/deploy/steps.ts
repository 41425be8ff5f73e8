/** What the rehearsal does, in order. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { Lambda } from '@aws-sdk/client-lambda';
import { S3 } from '@aws-sdk/client-s3';
import { REGION } from '../../infra/local/environment.ts';
import { encodeKey } from '../../src/pipeline/keys.ts';
import { caseFile } from '../support/grids.ts';
import { ACCOUNT, keysOf, lambda, put, read, s3 } from './account.ts';
import { checkout, firstRelease, ownApp } from './apps.ts';
import { addSubmitter, withoutEachS3Action } from './permissions.ts';
import { type App, cdk, deploy, destroy, highway2, type Pipeline, workspace } from './workspace.ts';

export type Step = <T>(title: string, work: () => Promise<T>) => Promise<T>;

const INPUT = caseFile('staircase.in');
const ANSWER = caseFile('staircase.out').toString();

export async function rehearse(step: Step): Promise<void> {
  await step('nothing but moto can be reached', expectNoOtherServer);
  await step('cdk bootstrap', () => cdk(['bootstrap', `aws://${ACCOUNT}/${REGION}`]));

  const app = checkout('Highway2');
  const pipeline = await step('cdk deploy', () => deploy(app));
  await step('an upload is answered', () => expectAnswered(pipeline, 'round 1/a+b żółw'));
  await step('the role has each S3 action that it needs, and no other', () => tryRole(pipeline));
  await step('submit, status and retry work under the documented policy', () => tryClient(pipeline));
  await step('an update from the first release keeps the buckets', tryUpdate);
  await step('another app uses an existing bucket, and leaves it as it was', tryOwnApp);
  await step('cdk destroy keeps the buckets, and submit sees that the rest is gone', () => tryDestroy(app, pipeline));
}

async function expectNoOtherServer(): Promise<void> {
  await using other = createServer();
  await once(other.listen(0, '127.0.0.1'), 'listening');
  assert.throws(() => connect((other.address() as AddressInfo).port, '127.0.0.1').destroy(), /only to moto/);
}

/** By the trigger alone: `submit` would make up for a missing one. */
async function expectAnswered({ inputBucket, outputBucket }: Pipeline, name: string): Promise<void> {
  await put(inputBucket, `${name}.in`, INPUT);
  assert.equal(await read(outputBucket, `${name}.out`), ANSWER);
}

async function tryRole(pipeline: Pipeline): Promise<void> {
  const { inputBucket, functionName } = pipeline;
  await put(inputBucket, 'role/good.in', INPUT);
  await put(inputBucket, 'role/bad.in', '2 2 0\n');
  const Records = ['role/good.in', 'role/bad.in', 'role/deleted.in'].map((key) => ({
    s3: { bucket: { name: inputBucket }, object: { key: encodeKey(key) } },
  }));
  const fails = async (): Promise<boolean> => {
    const { FunctionError } = await lambda.invoke({ FunctionName: functionName, Payload: JSON.stringify({ Records }) });
    return FunctionError !== undefined;
  };
  await withoutEachS3Action(pipeline, async (action) => assert.ok(await fails(), `no job needs ${action}`));
  assert.ok(!(await fails()), 'a job fails under the deployed role');
}

async function tryClient(pipeline: Pipeline): Promise<void> {
  const { outputBucket, functionName } = pipeline;
  const user = await addSubmitter('submitter', pipeline);
  const credentials = {
    accessKeyId: String(user.AWS_ACCESS_KEY_ID),
    secretAccessKey: String(user.AWS_SECRET_ACCESS_KEY),
  };
  // The rest shows something only if the policy is enforced.
  const forgery = { Bucket: outputBucket, Key: 'forged.out', Body: '1\n' };
  await assert.rejects(new S3({ credentials, forcePathStyle: true }).putObject(forgery), denied);
  await assert.rejects(new Lambda({ credentials }).invoke({ FunctionName: `${functionName}-other` }), denied);

  // Blanks make the second file large enough to go up in parts.
  workspace.write('tests/small.in', INPUT);
  workspace.write('tests/large.in', INPUT + ' '.repeat(9 * 2 ** 20));
  const submit = ['submit', 'tests', '--prefix', 'batch', '--out', 'answers'];
  await highway2(pipeline, user, submit);
  for (const name of ['small', 'large']) assert.equal(workspace.read(`answers/${name}.out`), ANSWER);

  // A second run also looks at what is there already.
  workspace.write('tests/bad.in', '2 2 0\n');
  await highway2(pipeline, user, submit, 1);
  assert.equal(JSON.parse(workspace.read('answers/bad.in.report.json')).status, 'rejected');

  await s3.deleteObject({ Bucket: outputBucket, Key: 'batch/small.out' });
  const { stdout } = await highway2(pipeline, user, ['status', 'batch/', '--json']);
  assert.partialDeepStrictEqual(JSON.parse(stdout).counts, { solved: 1, rejected: 1, stale: 1, unanswered: 0 });

  await highway2(pipeline, user, ['retry', 'batch/']);
  assert.equal(await read(outputBucket, 'batch/small.out'), ANSWER);
}

async function tryUpdate(): Promise<void> {
  const old = await deploy(await firstRelease('Older'));
  await put(old.inputBucket, 'kept.in', INPUT);
  await put(old.outputBucket, 'kept.out', ANSWER);

  const updated = await deploy(checkout('Older', { memorySize: 512 }));
  assert.deepEqual(updated, old);
  assert.deepEqual([await keysOf(old.inputBucket), await keysOf(old.outputBucket)], [['kept.in'], ['kept.out']]);
  assert.equal((await lambda.getFunctionConfiguration({ FunctionName: old.functionName })).MemorySize, 512);
  await expectAnswered(updated, 'later');
}

async function tryOwnApp(): Promise<void> {
  const Bucket = 'contest-tests';
  const other = `arn:aws:lambda:${REGION}:${ACCOUNT}:function:audit`;
  await s3.createBucket({ Bucket });
  await put(Bucket, 'earlier.in', INPUT);
  await s3.putBucketNotificationConfiguration({
    Bucket,
    NotificationConfiguration: {
      LambdaFunctionConfigurations: [{ Id: 'audit', LambdaFunctionArn: other, Events: ['s3:ObjectRemoved:*'] }],
    },
  });

  const app = ownApp(Bucket);
  const pipeline = await deploy(app);
  await expectAnswered(pipeline, 'later');
  await highway2(pipeline, await addSubmitter('setter', pipeline), ['retry']);
  assert.equal(await read(pipeline.outputBucket, 'earlier.out'), ANSWER);

  await destroy(app);
  assert.deepEqual(await notifiedBy(Bucket), [other]);
  assert.deepEqual(await keysOf(Bucket), ['earlier.in', 'later.in']);
}

async function tryDestroy(app: App, pipeline: Pipeline): Promise<void> {
  const contents = (): Promise<string[][]> => Promise.all([pipeline.inputBucket, pipeline.outputBucket].map(keysOf));
  const before = await contents();
  await destroy(app);
  await assert.rejects(lambda.getFunction({ FunctionName: pipeline.functionName }), /ResourceNotFound/);
  assert.deepEqual(await notifiedBy(pipeline.inputBucket), []);

  // The outputs file is still there, but nothing may be uploaded to a pipeline that cannot answer.
  workspace.write('late.in', INPUT);
  await highway2(pipeline, await addSubmitter('latecomer', pipeline), ['submit', 'late.in', '--out', 'late'], 1);
  assert.deepEqual(await contents(), before);
}

async function notifiedBy(Bucket: string): Promise<unknown[]> {
  const { LambdaFunctionConfigurations = [] } = await s3.getBucketNotificationConfiguration({ Bucket });
  return LambdaFunctionConfigurations.map(({ LambdaFunctionArn }) => LambdaFunctionArn);
}

function denied(error: { $metadata?: { httpStatusCode?: number } }): boolean {
  return error.$metadata?.httpStatusCode === 403;
}
