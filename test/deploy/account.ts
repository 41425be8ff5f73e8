/** moto's account, as its administrator sees it. */
import assert from 'node:assert/strict';
import { IAM } from '@aws-sdk/client-iam';
import { Lambda } from '@aws-sdk/client-lambda';
import { S3 } from '@aws-sdk/client-s3';
import { REGION } from '../../infra/local/environment.ts';

export const ACCOUNT = '123456789012';

export const s3 = new S3({ region: REGION, forcePathStyle: true });
export const lambda = new Lambda({ region: REGION });
export const iam = new IAM({ region: REGION });

/** moto runs the job that an upload or an invocation starts before it replies, so nothing here has to wait. */
export async function put(Bucket: string, Key: string, Body: Uint8Array | string): Promise<void> {
  await s3.putObject({ Bucket, Key, Body });
}

export async function read(Bucket: string, Key: string): Promise<string> {
  const { Body } = await s3.getObject({ Bucket, Key }).catch((error) => assert.fail(`${Bucket}/${Key}: ${error}`));
  return (await Body?.transformToString()) ?? '';
}

export async function keysOf(Bucket: string): Promise<string[]> {
  const { Contents = [] } = await s3.listObjectsV2({ Bucket });
  return Contents.map(({ Key }) => String(Key));
}
