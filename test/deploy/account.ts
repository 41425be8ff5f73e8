/** moto's account, as its administrator sees it. */
import assert from 'node:assert/strict';
import { IAM } from '@aws-sdk/client-iam';
import { Lambda } from '@aws-sdk/client-lambda';
import { type LambdaFunctionConfiguration, S3 } from '@aws-sdk/client-s3';
import { SQS } from '@aws-sdk/client-sqs';
import { REGION } from '../../infra/local/environment.ts';

export const ACCOUNT = '123456789012';
/** Any key that IAM did not issue has every permission. */
export const ADMINISTRATOR = { accessKeyId: 'administrator', secretAccessKey: 'administrator' };

export const s3 = new S3({ region: REGION, forcePathStyle: true });
export const lambda = new Lambda({ region: REGION });
export const iam = new IAM({ region: REGION });
export const sqs = new SQS({ region: REGION });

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

/** The bucket's notifications to functions. */
export async function notificationsOf(Bucket: string): Promise<LambdaFunctionConfiguration[]> {
  return (await s3.getBucketNotificationConfiguration({ Bucket })).LambdaFunctionConfigurations ?? [];
}

/** One plain request, which spares a client package. moto tells the service by the signature's scope. */
export async function hasLogGroup(name: string): Promise<boolean> {
  const response = await fetch(String(process.env.AWS_ENDPOINT_URL), {
    method: 'POST',
    headers: {
      authorization: `AWS4-HMAC-SHA256 Credential=${ADMINISTRATOR.accessKeyId}/20260101/${REGION}/logs/aws4_request`,
      'content-type': 'application/x-amz-json-1.1',
      'x-amz-target': 'Logs_20140328.DescribeLogGroups',
    },
    body: '{}',
  });
  const { logGroups } = await response.json();
  return logGroups.some(({ logGroupName }) => logGroupName === name);
}
