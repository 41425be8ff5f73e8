/** What must hold of a deployed pipeline. Keys start with its input prefix. */
import assert from 'node:assert/strict';
import { Lambda } from '@aws-sdk/client-lambda';
import { S3 } from '@aws-sdk/client-s3';
import { answerKeyOf, encodeKey } from '../../src/pipeline/keys.ts';
import { caseFile } from '../support/grids.ts';
import { keysOf, lambda, put, read, s3 } from './account.ts';
import { withoutEachS3Right } from './permissions.ts';
import { type Credentials, highway2, type Pipeline, workspace } from './workspace.ts';

export const INPUT = caseFile('staircase.in');
export const ANSWER = caseFile('staircase.out').toString();
const BAD_INPUT = '2 2 0\n';

/** By the trigger alone: `submit` would make up for a missing one. */
export async function expectAnswered({ inputBucket, outputBucket, prefix }: Pipeline, name: string): Promise<void> {
  await put(inputBucket, `${prefix}${name}.in`, INPUT);
  assert.equal(await read(outputBucket, `${prefix}${name}.out`), ANSWER);
}

export async function expectIgnored({ inputBucket, outputBucket }: Pipeline, key: string): Promise<void> {
  const before = await keysOf(outputBucket);
  await put(inputBucket, key, INPUT);
  assert.deepEqual(await keysOf(outputBucket), before, `${key} started a job`);
}

/** Invokes the function on the keys, and says whether it threw. */
export async function jobsFail({ inputBucket, functionName }: Pipeline, keys: string[]): Promise<boolean> {
  const Records = keys.map((key) => ({ s3: { bucket: { name: inputBucket }, object: { key: encodeKey(key) } } }));
  const { FunctionError } = await lambda.invoke({ FunctionName: functionName, Payload: JSON.stringify({ Records }) });
  return FunctionError !== undefined;
}

export async function expectLeastRole(pipeline: Pipeline): Promise<void> {
  const keys = ['good', 'bad', 'deleted'].map((name) => `${pipeline.prefix}role/${name}.in`);
  await put(pipeline.inputBucket, keys[0], INPUT);
  await put(pipeline.inputBucket, keys[1], BAD_INPUT);
  await withoutEachS3Right(pipeline, async (right) => {
    // An earlier answer, for the job on the bad input to delete.
    const Key = answerKeyOf(keys[1]);
    await s3.putObject({ Bucket: pipeline.outputBucket, Key, Body: ANSWER, Metadata: { 'input-etag': 'earlier' } });
    assert.ok(await jobsFail(pipeline, keys), `no job needs ${right}`);
  });
  assert.ok(!(await jobsFail(pipeline, keys)), 'a job fails under the deployed role');
}

/** The submitter can do nothing outside the prefix, forge no result, and invoke no other function. */
export async function expectConfined(pipeline: Pipeline, credentials: Credentials): Promise<void> {
  const { inputBucket, outputBucket, functionName, prefix } = pipeline;
  const denied = (error: { $metadata?: { httpStatusCode?: number } }): boolean =>
    error.$metadata?.httpStatusCode === 403;
  const theirs = new S3({ credentials, forcePathStyle: true });
  await assert.rejects(theirs.listObjectsV2({ Bucket: inputBucket }), denied);
  await assert.rejects(theirs.putObject({ Bucket: inputBucket, Key: 'outside.in', Body: INPUT }), denied);
  await assert.rejects(theirs.putObject({ Bucket: outputBucket, Key: `${prefix}forged.out`, Body: '1\n' }), denied);
  await assert.rejects(new Lambda({ credentials }).invoke({ FunctionName: `${functionName}-other` }), denied);
}

export async function expectBatchAnswered(pipeline: Pipeline, user: Credentials): Promise<void> {
  const { outputBucket, prefix } = pipeline;
  // Blanks make the second file large enough to go up in parts.
  workspace.write('tests/small.in', INPUT);
  workspace.write('tests/large.in', INPUT + ' '.repeat(9 * 2 ** 20));
  const submit = ['submit', 'tests', '--prefix', 'batch', '--out', 'answers'];
  await highway2(pipeline, user, submit);
  for (const name of ['small', 'large']) assert.equal(workspace.read(`answers/${name}.out`), ANSWER);

  // A second run also looks at what is there already.
  workspace.write('tests/bad.in', BAD_INPUT);
  await highway2(pipeline, user, submit, 1);
  assert.equal(JSON.parse(workspace.read('answers/bad.in.report.json')).status, 'rejected');

  await s3.deleteObject({ Bucket: outputBucket, Key: `${prefix}batch/small.out` });
  const { stdout } = await highway2(pipeline, user, ['status', 'batch/', '--json']);
  assert.partialDeepStrictEqual(JSON.parse(stdout).counts, { solved: 1, rejected: 1, stale: 1, unanswered: 0 });

  // With no prefix given, so over all that the pipeline's filter lets through.
  const before = await keysOf(outputBucket);
  await highway2(pipeline, user, ['retry']);
  assert.deepEqual(await keysOf(outputBucket), [...before, `${prefix}batch/small.out`].sort());
  assert.equal(await read(outputBucket, `${prefix}batch/small.out`), ANSWER);
}

/** For an output bucket that was passed in, and has versioning. */
export async function expectOwnObjectsKept(pipeline: Pipeline, user: Credentials): Promise<void> {
  const { inputBucket, outputBucket: Bucket } = pipeline;
  const Prefix = `${pipeline.prefix}mine/`;
  const theirs = [`${Prefix}1.out`, `${Prefix}2.out`];
  for (const key of theirs) await put(Bucket, key, `my own ${key}`);
  const history = async (): Promise<unknown> => {
    const { Versions, DeleteMarkers } = await s3.listObjectVersions({ Bucket, Prefix });
    return [Versions, DeleteMarkers];
  };
  const before = await history();

  await put(inputBucket, `${Prefix}1.in`, INPUT);
  await put(inputBucket, `${Prefix}2.in`, BAD_INPUT);
  assert.deepEqual(await history(), before);
  for (const key of theirs) {
    assert.equal(await read(Bucket, key), `my own ${key}`);
    assert.ok(workspace.read('moto.log').includes(`s3://${Bucket}/${key} is in the way`), `no job names ${key}`);
    await s3.deleteObject({ Bucket, Key: key });
  }

  await highway2(pipeline, user, ['retry', 'mine/']);
  assert.equal(await read(Bucket, theirs[0]), ANSWER);
  const { stdout } = await highway2(pipeline, user, ['status', 'mine/', '--json']);
  assert.partialDeepStrictEqual(JSON.parse(stdout).counts, { solved: 1, rejected: 1, stale: 0, unanswered: 0 });
}

/** For an input bucket that was passed in. */
export async function expectNotQuoted(pipeline: Pipeline, user: Credentials): Promise<void> {
  const key = `${pipeline.prefix}private/config.in`;
  await put(pipeline.inputBucket, key, 'PASSWORD=hunter2\n');
  const { stdout } = await highway2(pipeline, user, ['status', 'private/']);
  assert.match(stdout, /bad header/);
  assert.doesNotMatch(stdout + (await read(pipeline.outputBucket, `${key}.report.json`)), /PASSWORD|hunter/);
}
