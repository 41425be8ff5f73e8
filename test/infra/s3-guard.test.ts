/** The local S3, on requests that the pipeline itself never makes. */
import { S3 } from '@aws-sdk/client-s3';
import { afterAll, afterEach, beforeEach, describe, expect, test } from 'vitest';
import { INPUT_BUCKET as Bucket } from '../../infra/local/environment.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { bucketsOf } from '../support/buckets.ts';
import { text } from '../support/grids.ts';

const server = await LocalServer.start();
const s3 = new S3({ forcePathStyle: true });
const { put, inputs } = bucketsOf(server);
const object = { Bucket, Key: 'a.in' };
const stored = async (key) => text((await inputs.read(key, Infinity)).bytes);
const send = (method, path, headers = {}, body = undefined) =>
  fetch(`${server.target.endpoint}/${Bucket}/${path}`, { method, headers, body });

beforeEach(() => put('a.in', 'mine'));
afterAll(() => server.close());

test.each([
  ['putObjectTagging', { Tagging: { TagSet: [{ Key: 'a', Value: 'b' }] } }],
  ['getObjectTagging', {}],
  ['deleteObjectTagging', {}],
  ['putObjectAcl', { ACL: 'private' }],
  ['putObjectLegalHold', { LegalHold: { Status: 'ON' } }],
  ['restoreObject', { RestoreRequest: { Days: 1 } }],
  ['deleteObject', { VersionId: 'older' }],
  ['deleteObject', { IfMatch: 'other' }],
  ['deleteObjects', { Delete: { Objects: [{ Key: 'a.in', VersionId: 'older' }] } }],
  ['putObject', { Body: 'more', WriteOffsetBytes: 4 }],
  ['deleteBucketPolicy', {}],
  ['putBucketNotificationConfiguration', { NotificationConfiguration: {} }],
  ['listObjectVersions', {}],
])('%s %j is not implemented, and the object stays', async (operation, more) => {
  await expect(s3[operation]({ ...object, ...more })).rejects.toMatchObject({ name: 'NotImplemented' });
  expect(await stored('a.in')).toBe('mine');
});

test.each([
  ['PUT', 'a.in?notYetInvented'],
  ['PUT', 'a.in?partNumber=1'],
  ['PUT', 'a.in?partNumber=&uploadId=1'],
  ['DELETE', 'a.in?uploadId='],
  ['POST', 'a.in'],
  ['POST', ''],
  ['PUT', ''],
])('so is %s /%s', async (method, path) => {
  const { status } = await send(method, path, {}, '<Key>a.in</Key>');
  expect([status, await stored('a.in')]).toEqual([501, 'mine']);
});

test('each upload to the input bucket is an event, and nothing else is', async () => {
  const keys = [];
  server.onEvent = ({ Records }) => keys.push(Records[0].s3.object.key);
  await put('a b.in', 'mine');
  await s3.copyObject({ Bucket, Key: 'copy.in', CopySource: `${Bucket}/a.in` });
  await s3.deleteObject(object);
  await s3.putObject({ Bucket: server.target.outputBucket, Key: 'a.out', Body: '3' });
  expect(keys).toEqual(['a+b.in', 'copy.in']);
});

test.each(['application/x-www-form-urlencoded', 'application/x-amz-json-1.0', 'application/json', 'no type'])(
  'an upload as %s is stored as it is',
  async (type) => {
    const body = '2 2 0\n+1 %2\n3 4\n';
    expect((await send('PUT', 'typed.in', { 'content-type': type }, body)).status).toBe(200);
    const { ContentType } = await s3.headObject({ Bucket, Key: 'typed.in' });
    expect([await stored('typed.in'), ContentType]).toEqual([body, type]);
  },
);

describe.each([
  ['STREAMING-AWS4-HMAC-SHA256-PAYLOAD', ';chunk-signature=0123', {}],
  ['STREAMING-UNSIGNED-PAYLOAD-TRAILER', '', {}],
  ['STREAMING-UNSIGNED-PAYLOAD-TRAILER', '', { 'content-encoding': 'aws-chunked' }],
])('an upload as %s%s with %j is stored without its framing', (kind, signature, more) => {
  const framed = ['2 2 0\r\n', '1 2\r\n3 4\r\n', ''].map(
    (data) => `${data.length.toString(16)}${signature}\r\n${data}\r\n`,
  );
  const stream = (path) => send('PUT', path, { 'x-amz-content-sha256': kind, ...more }, framed.join(''));
  afterEach(async () => expect(await stored('a.in')).toBe('2 2 0\r\n1 2\r\n3 4\r\n'));

  test('in one request', async () => expect((await stream('a.in')).status).toBe(200));

  test('in parts', async () => {
    const { UploadId } = await s3.createMultipartUpload(object);
    const { status, headers } = await stream(`a.in?partNumber=1&uploadId=${UploadId}`);
    expect(status).toBe(200);
    const Parts = [{ PartNumber: 1, ETag: headers.get('etag') }];
    await s3.completeMultipartUpload({ ...object, UploadId, MultipartUpload: { Parts } });
  });
});

test("a bucket tells its region, which MinIO's clients ask before they upload", async () => {
  const reply = await send('GET', '?location=');
  expect([reply.status, await reply.text()]).toEqual([200, '<LocationConstraint/>']);
});

test('a large answer goes up in one request, as the function sends it, and comes back whole', async () => {
  const answer = Buffer.alloc(13 * 2 ** 20, '1 ');
  await inputs.write('large', answer, 'text/plain', {});
  expect(answer.equals((await inputs.read('large', Infinity)).bytes)).toBe(true);
});

test('copies, presigned URLs, forms and deletions are still served', async () => {
  await s3.copyObject({ Bucket, Key: 'served/copy', CopySource: `${Bucket}/a.in` });
  await send('PUT', 'served/signed?X-Amz-Signature=0&X-Amz-Expires=60', {}, 'signed');
  const form = new FormData();
  form.set('key', 'served/form');
  form.set('file', new Blob(['form']));
  await send('POST', '', {}, form);
  const keys = ['copy', 'signed', 'form'].map((name) => `served/${name}`);
  expect(await Promise.all(keys.map(stored))).toEqual(['mine', 'signed', 'form']);
  await s3.deleteObjects({ Bucket, Delete: { Objects: keys.map((Key) => ({ Key })) } });
  expect(await inputs.list('served/')).toEqual([]);
});
