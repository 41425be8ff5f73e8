/** The real SDK against a server that answers as each test says. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { S3Client } from '@aws-sdk/client-s3';
import { afterAll, describe, expect, test } from 'vitest';
import { Bucket } from '../../src/pipeline/bucket.ts';
import { functionBackoff } from '../../src/pipeline/function-backoff.ts';

/** The usual input for a CRC's check value. */
const BODY = '123456789';
const HEADERS = { etag: '"e"', 'content-length': BODY.length };

let answer = (_response) => {};
const server = createServer((_, response) => answer(response));
await once(server.listen(0, '127.0.0.1'), 'listening');
const endpoint = `http://127.0.0.1:${server.address().port}`;
const client = new S3Client({ endpoint, forcePathStyle: true, maxAttempts: 1 });
const bucket = new Bucket(client, 'tests');

afterAll(() => server.close().closeAllConnections());

const read = async (from = bucket) => Buffer.from((await from.read('a', 100)).bytes).toString();

describe('a checksum', () => {
  const digest = (name) => createHash(name).update(BODY).digest('hex');
  const serve = (name, hex, body) => {
    const checksum = { [`x-amz-checksum-${name}`]: Buffer.from(hex, 'hex').toString('base64') };
    answer = (response) => response.writeHead(200, { ...HEADERS, ...checksum }).end(body);
  };

  test.each([
    ['crc32', 'cbf43926'],
    ['crc32c', 'e3069283'],
    ['crc64nvme', 'ae8b14860a799888'],
    ...['sha1', 'sha256'].map((name) => [name, digest(name)]),
  ])('by %s is verified', async (name, hex) => {
    serve(name, hex, BODY);
    expect(await read()).toBe(BODY);
    serve(name, hex, '123456780');
    await expect(read()).rejects.toThrow('Checksum mismatch');
  });

  test.each(['sha512', 'md5', 'xxhash64', 'xxhash3', 'xxhash128'])(
    'by %s, which the SDK lacks, is skipped',
    async (name) => {
      serve(name, digest('sha512'), BODY);
      expect(await read()).toBe(BODY);
    },
  );
});

describe('a stall', () => {
  const impatient = new Bucket(client, 'tests', () => 30);

  test.each([
    ['GetObject', () => impatient.read('a', 100)],
    ['HeadObject', () => impatient.head('a')],
    ['PutObject', () => impatient.write('a', Buffer.from(BODY), 'text/plain', {})],
    ['DeleteObject', () => impatient.remove('a')],
    ['ListObjectsV2', () => impatient.lists('a')],
  ])('ends %s at its time limit', async (action, call) => {
    answer = () => {};
    await expect(call()).rejects.toThrow(`${action} did not finish within 30 ms`);
  });

  test('in a body is never taken for the end, and the object is read again', async () => {
    answer = (response) => response.writeHead(200, HEADERS).write(BODY.slice(0, -1));
    let limitMs = 200;
    const recover = () => {
      answer = (response) => response.writeHead(200, HEADERS).end(BODY);
      limitMs = 60_000;
    };
    const retry = functionBackoff(() => 120_000, recover);
    expect(await retry(() => read(new Bucket(client, 'tests', () => limitMs)))).toBe(BODY);
  });
});

test.each([
  ['if-none-match', '*', () => bucket.write('a', Buffer.from(BODY), 'text/plain', {}, { IfNoneMatch: '*' })],
  ['if-match', '"e"', () => bucket.write('a', Buffer.from(BODY), 'text/plain', {}, { IfMatch: '"e"' })],
  ['if-match', '"e"', () => bucket.remove('a', { IfMatch: '"e"' })],
])('the precondition %s reaches S3: %#', async (name, value, call) => {
  const refusal = '<Error><Code>PreconditionFailed</Code></Error>';
  answer = (response) => (response.req.headers[name] === value ? response.writeHead(412).end(refusal) : response.end());
  await expect(call()).rejects.toMatchObject({ name: 'PreconditionFailed' });
});

test.each([
  ['a', true],
  ['a.bak', false],
])('a listing that starts with %s has the key a: %s', async (first, listed) => {
  const contents = `<Contents><Key>${first}</Key><ETag>"e"</ETag></Contents>`;
  answer = (response) => response.end(`<ListBucketResult>${contents}</ListBucketResult>`);
  expect(await bucket.lists('a')).toBe(listed);
});
