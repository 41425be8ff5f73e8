/** `submit`, `listStatuses` and `retry` on the local pipeline, with a proxy that breaks their requests. */
import { setTimeout } from 'node:timers/promises';
import {
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { FUNCTION_NAME, INPUT_BUCKET, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { startPipeline } from '../../infra/local/pipeline.ts';
import { connect } from '../../src/batch/connect/connection.ts';
import { awaitStatuses } from '../../src/batch/status/await-statuses.ts';
import { retry } from '../../src/batch/status/invoke-unanswered.ts';
import { listStatuses } from '../../src/batch/status/status.ts';
import { submit } from '../../src/batch/submit/submit.ts';
import { OutFolder } from '../../src/files/out-folder.ts';
import { solveBytes } from '../../src/index.ts';
import { bucketsOf, smallInputs } from '../support/buckets.ts';
import { folderWith, until } from '../support/command.ts';
import { bytes, caseFile, text } from '../support/grids.ts';
import { DENIED, SERVER_ERROR, startProxy } from '../support/proxy.ts';

// The pauses between attempts grow as they do for a user, but from a millisecond.
vi.mock('p-retry', async (original) => {
  const { default: pRetry } = await original();
  return { default: (attempt, options) => pRetry(attempt, { ...options, minTimeout: 1 }) };
});

const { server, solver, close } = await startPipeline();
const proxy = await startProxy(server.target.endpoint);
const { put, report, inputs, outputs } = bucketsOf(server);
const [ONE, OTHER] = [caseFile('staircase.in'), caseFile('lane-change.in')];
const QUICK_POLLS = { now: () => performance.now(), sleep: () => setTimeout(5) };
const SLOW_DOWN = { status: 503, code: 'SlowDown' };
const EMPTY = { rewrite: () => '', headers: {} };
const WEB_PAGE = {
  rewrite: () => '<!DOCTYPE html><html><body><p>Sign in to our network</p></body></html>',
  headers: { 'content-type': 'text/html', etag: '"page"' },
};
const CUT_SHORT = { rewrite: (body) => body.slice(0, -2) };
const ARCHIVED = { status: 403, code: 'InvalidObjectState', message: 'not valid for the storage class' };

/** Each test has its own prefix, folder of results, and lines that the client told the user. */
let [tests, prefix, folder, told] = [0, '', undefined, []];
const deliver = (event) => solver.enqueue(event);

beforeEach(() => {
  [prefix, folder, told] = [`${tests++}/`, folderWith(), []];
  proxy.reset();
  server.onEvent = deliver;
});
afterEach(() => {
  folder[Symbol.dispose]();
  vi.unstubAllEnvs();
});
afterAll(async () => {
  proxy.close();
  await close();
});

/** Leaves out the stragglers of an earlier test's batch that ended in an error. */
const count = (action) =>
  proxy.calls.filter((call) => call.action === action && (!call.bucket || (call.prefix ?? call.key).startsWith(prefix)))
    .length;
const open = ({ target = {}, ...options } = {}) =>
  connect(
    { ...server.target, endpoint: proxy.endpoint, ...target },
    { clock: QUICK_POLLS, tell: (line) => told.push(line), ...options },
  );
const statusList = (under = '', options = {}) => listStatuses(open(options), { prefix: prefix + under }, () => {});
const statuses = async (under = '') =>
  Object.fromEntries((await statusList(under)).map(({ key, status }) => [key.slice(prefix.length), status]));

/** A clock on which a wait costs no real time. It stands still while the function has events to work on. */
function fastClock() {
  let now = 0;
  const sleep = async (ms) => {
    await solver.idle();
    now += ms;
  };
  return { now: () => now, sleep };
}

/** Checks each answer, and returns a line for each file that got none. */
async function run(data, options = {}) {
  const files = Object.entries(data).map(([name, file]) => ({ name, path: name, read: async () => file }));
  const outcomes = await submit(open(options), { files, prefix, out: new OutFolder(folder.cwd, { tell() {} }) });
  expect(outcomes.map(({ file }) => file)).toEqual(files);
  return outcomes.flatMap(({ file: { name }, status, detail }) => {
    if (status !== 'solved') return `${status}: ${name}: ${detail}`;
    expect(folder.read(name.replace(/\.in$/, '.out'))).toBe(text(solveBytes(data[name])));
    return [];
  });
}

/** Keeps this test's first `most` events from the function, and returns them. */
function holdEvents(most = Infinity) {
  const held = [];
  const holds = (event) => held.length < most && event.Records?.[0].s3.object.key.startsWith(prefix);
  server.onEvent = (event) => (holds(event) ? held.push(event) : deliver(event));
  return held;
}

describe('submit', () => {
  test('brings back many pages of results, with a bounded number of requests at once', async () => {
    let [inFlight, most] = [0, 0];
    proxy.pageSize = 7;
    proxy.intercept = async () => {
      most = Math.max(most, ++inFlight);
      await new Promise(setImmediate);
      inFlight--;
    };
    expect(await run(smallInputs(24), { concurrency: 4 })).toEqual([]);
    expect(most).toBeLessThanOrEqual(4);
    expect([count('PutObject'), count('GetObject'), count('HeadObject')]).toEqual([24, 48, 0]);
    expect(Object.values(await statuses())).toEqual(Array(24).fill('solved'));
  });

  test('does not take the result of an earlier version, nor fetch it again at each poll', async () => {
    await run({ 'a.in': ONE });
    await solver.idle();
    const held = holdEvents();
    proxy.reset();
    const running = run({ 'a.in': OTHER });
    await until(() => count('ListObjects') >= 5 && held.length > 0);
    expect(count('GetObject')).toBe(1);
    held.forEach(deliver);
    expect(await running).toEqual([]);
  });

  test('does not take an older answer that stands beside a current report', async () => {
    await run({ 'a.in': ONE });
    await outputs.write(`${prefix}a.out`, bytes('2\n'), 'text/plain', { 'input-etag': 'older' });
    expect(await run({ 'a.in': ONE })).toEqual([]);
  });

  test('says what timed out and why, and sets earlier results aside', async () => {
    folder.write('a.out', 'earlier');
    holdEvents();
    proxy.intercept = async ({ action }) => {
      if (action === 'ListObjects' && count('PutObject') === 2) await put(`${prefix}b.in`, OTHER);
    };
    expect(await run({ 'a.in': ONE, 'b.in': ONE }, { clock: fastClock(), timeoutMs: 10_000 })).toEqual([
      expect.stringMatching(/^timed out: a\.in: no result yet/),
      expect.stringMatching(/^failed: b\.in: someone replaced/),
    ]);
    expect(folder.list('.')).toEqual(['a.out.stale']);
  });

  test.each([
    ['invoking the function', undefined, 12],
    ['uploading again', 'DryRun', 0],
    ['invoking the function', 'Invoke', 1],
  ])('makes up for lost events by %s; denied: %s', async (words, denied, invocations) => {
    const lost = holdEvents(12);
    proxy.intercept = async ({ action }) => {
      if (action === 'ListObjects' && count('PutObject') === 12) await until(() => lost.length === 12);
      return action === denied ? { status: 403, headers: { 'x-amzn-errortype': 'AccessDeniedException' } } : undefined;
    };
    expect(await run(smallInputs(12), { clock: fastClock() })).toEqual([]);
    expect(told[0]).toMatch(new RegExp(`^Waiting for 12 results.* by ${words}`));
    expect(count('Invoke')).toBeGreaterThanOrEqual(invocations);
    expect([count('Invoke') > 0, count('PutObject') >= 24]).toEqual([invocations > 0, denied !== undefined]);
  });

  test('rides out a false 404 for a result', async () => {
    const missing = { status: 404, code: 'NoSuchKey' };
    proxy.intercept = ({ action }) => (action === 'GetObject' && [1, 3].includes(count(action)) ? missing : undefined);
    expect([await run({ 'a.in': ONE }), count('GetObject')]).toEqual([[], 5]);
  });

  test('sends a large file in parts, repeats only a part that fails, and sends it only once', async () => {
    const files = { 'big.in': Buffer.concat([ONE, Buffer.alloc(9 * 2 ** 20, ' ')]) };
    proxy.intercept = ({ action }) => (action === 'PutObject' && count(action) === 2 ? SERVER_ERROR : undefined);
    expect([await run(files), count('PutObject')]).toEqual([[], 3]);
    expect((await report(`${prefix}big.in`)).input.etag).toMatch(/-2$/);
    proxy.reset();
    expect([await run(files), count('PutObject'), count('HeadObject')]).toEqual([[], 0, 0]);
  });

  test('sends a large file again if the reply that completes its upload is lost', async () => {
    proxy.intercept = ({ action }) => (action === 'PostObject' && count(action) === 2 ? 'lost-reply' : undefined);
    const etag = await open().inputs.upload(`${prefix}big.in`, Buffer.alloc(9 * 2 ** 20));
    expect([etag, count('PutObject')]).toEqual([(await inputs.head(`${prefix}big.in`)).etag, 4]);
  });

  describe('knows an unchanged file whose ETag is no digest of it, as under KMS,', () => {
    /** An upload in one part gets such an ETag from any bucket. */
    async function putOpaque(Key) {
      const object = { Bucket: INPUT_BUCKET, Key };
      const { metadata: Metadata } = await inputs.head(Key);
      const s3 = new S3Client({ endpoint: server.target.endpoint, forcePathStyle: true });
      const { UploadId } = await s3.send(new CreateMultipartUploadCommand({ ...object, Metadata }));
      const { ETag } = await s3.send(new UploadPartCommand({ ...object, UploadId, PartNumber: 1, Body: ONE }));
      const MultipartUpload = { Parts: [{ ETag, PartNumber: 1 }] };
      await s3.send(new CompleteMultipartUploadCommand({ ...object, UploadId, MultipartUpload }));
      await until(async () => (await report(Key)).input.etag.endsWith('-1'));
      await solver.idle();
    }

    test.each([
      ['report', INPUT_BUCKET],
      ['input', OUTPUT_BUCKET],
    ])('by the %s', async (_, closed) => {
      await run({ 'a.in': ONE });
      await putOpaque(`${prefix}a.in`);
      proxy.reset();
      proxy.intercept = ({ action, bucket }) => (action === 'HeadObject' && bucket === closed ? DENIED : undefined);
      expect([await run({ 'a.in': ONE }), count('PutObject')]).toEqual([[], 0]);
      expect([await run({ 'a.in': bytes(text(ONE).replace('5 5 1', '5 5 0')) }), count('PutObject')]).toEqual([[], 1]);
    });
  });

  test('takes no stored object for a captive portal, whatever its type', async () => {
    holdEvents(1);
    await inputs.write(`${prefix}a.in`, bytes(text(ONE).replace('5 5 1', '5 5 0')), 'text/html', {});
    await outputs.write(`${prefix}a.in.report.json`, bytes('<html>'), 'text/html', {});
    expect([await run({ 'a.in': ONE }, { timeoutMs: 20_000 }), count('PutObject'), told]).toEqual([[], 1, []]);
  });

  test('still fetches the results that a destroyed stack has left', async () => {
    await put(`${prefix}a.in`, ONE);
    await until(() => report(`${prefix}a.in`));
    expect(await run({ 'a.in': ONE }, { target: { functionName: 'gone' } })).toEqual([]);
  });

  test('reaches a function in another account by its ARN, and says so if it has only a name', async () => {
    const arn = `arn:aws:lambda:us-east-1:111111111111:function:${FUNCTION_NAME}`;
    const missing = { status: 404, headers: { 'x-amzn-errortype': 'ResourceNotFoundException' } };
    proxy.intercept = ({ key }) => (key === FUNCTION_NAME ? missing : undefined);
    await expect(run({ 'a.in': ONE })).rejects.toThrow(
      /in your account: if it is in another, pass its ARN as --function/,
    );
    expect(await run({ 'a.in': ONE }, { target: { functionName: arn } })).toEqual([]);
    await solver.idle();
    await outputs.remove(`${prefix}a.out`);
    await retry(open({ target: { functionName: arn } }), { prefix }, () => {});
    expect(proxy.calls.at(-1)).toMatchObject({ action: 'Invoke', key: arn });
  });
});

test('status tells the four states apart, retry repairs two of them, and both count their progress', async () => {
  const names = ['solved', 'rejected', 'changed', 'old answer', 'no answer', 'no report', 'left answer'];
  for (const name of names) await put(`${prefix}${name}.in`, /rejected|left/.test(name) ? 'bad' : ONE);
  await until(async () => (await outputs.list(prefix)).length === 12);
  await solver.idle();
  const held = holdEvents();
  await put(`${prefix}changed.in`, OTHER);
  await put(`${prefix}new+ż.in`, ONE);
  await put(`${prefix}folder/`, '');
  await outputs.write(`${prefix}old answer.out`, bytes('2\n'), 'text/plain', { 'input-etag': 'older' });
  await outputs.write(`${prefix}left answer.out`, bytes('2\n'), 'text/plain', {});
  await outputs.remove(`${prefix}no answer.out`);
  await outputs.remove(`${prefix}no report.in.report.json`);
  await until(() => held.length === 3);

  const stale = Object.fromEntries(names.slice(2).map((name) => [`${name}.in`, 'stale']));
  const before = { 'solved.in': 'solved', 'rejected.in': 'rejected', 'new+ż.in': 'unanswered', ...stale };
  expect(await statuses()).toEqual(before);
  expect(await statuses('solved.in')).toEqual({ 'solved.in': 'solved' });

  server.onEvent = deliver;
  const progress = {};
  await retry(open(), { prefix }, (stage, ...counts) => Object.assign(progress, { [stage]: counts }));
  expect(progress).toEqual({ listed: [20], checked: [8, 8], queued: [6, 6] });
  await solver.idle();
  expect(Object.values(await statuses()).sort()).toEqual([...Array(2).fill('rejected'), ...Array(6).fill('solved')]);
});

describe('status --wait', () => {
  const wait = (options = {}) => awaitStatuses(open(options), { prefix }, () => {});

  test('outlasts the result of an earlier version, and fetches no report twice', async () => {
    await run({ 'a.in': ONE, 'b.in': ONE });
    // A job that is still running would see the new version, and solve it with no event.
    await solver.idle();
    const held = holdEvents();
    await put(`${prefix}a.in`, OTHER);
    proxy.reset();
    const waiting = wait();
    await until(() => count('ListObjects') >= 8 && held.length > 0);
    expect([count('GetObject'), count('HeadObject')]).toEqual([2, 1]);
    held.forEach(deliver);
    expect(await waiting).toMatchObject([{ k: 4 }, { k: 5 }]);
  });

  test('follows an input that is replaced meanwhile, and rides out a false 404', async () => {
    await run({ 'a.in': ONE });
    const held = holdEvents(1);
    await put(`${prefix}b.in`, ONE);
    proxy.reset();
    const missing = { status: 404, code: 'NoSuchKey' };
    proxy.intercept = ({ action }) => (action === 'GetObject' && count(action) === 1 ? missing : undefined);
    const waiting = wait();
    await until(() => count('ListObjects') >= 4 && held.length > 0);
    await put(`${prefix}b.in`, 'bad');
    expect(await waiting).toMatchObject([{ status: 'solved' }, { status: 'rejected' }]);
  });

  test('gives up after the timeout, says what to do, and writes nothing', async () => {
    holdEvents();
    await put(`${prefix}a.in`, ONE);
    expect(await wait({ clock: fastClock(), timeoutMs: 45_000 })).toMatchObject([{ status: 'unanswered' }]);
    expect(told).toEqual([
      expect.stringMatching(/^Waiting for 1 result, none new in 3\d s/),
      expect.stringMatching(/^Gave up after 45 s .*highway2 retry/),
    ]);
    expect(new Set(proxy.calls.map(({ action }) => action))).toEqual(new Set(['ListObjects']));
  });

  test('does not wait for a key that can have no result', async () => {
    holdEvents();
    await put(prefix + 'k'.repeat(1015), ONE);
    expect([await wait({ clock: fastClock() }), told]).toMatchObject([[{ status: 'unanswered' }], []]);
  });
});

test.each(['sha512', 'xxhash64', 'xxhash3', 'xxhash128'])(
  'all three work on objects with a %s checksum',
  async (name) => {
    proxy.extraHeaders = { [`x-amz-checksum-${name}`]: 'AAAAAAAAAAA=', 'x-amz-checksum-crc32': '' };
    expect([await run({ 'a.in': ONE }), await statuses()]).toEqual([[], { 'a.in': 'solved' }]);
    expect(await retry(open(), { prefix }, () => {})).toEqual({ found: 1, retried: [] });
  },
);

describe("one object's failure stays its own", () => {
  test.each([
    ['a.in.report.json', ARCHIVED, /InvalidObjectState \(HTTP 403\): not valid for the storage class/],
    ['a.out', DENIED, /AccessDenied \(HTTP 403\): injected/],
    ['a.in.report.json', SERVER_ERROR, /InternalError \(HTTP 500\)/],
  ])('in status: %s, %j', async (name, fault, reason) => {
    await run({ 'a.in': ONE, 'b.in': ONE });
    proxy.intercept = ({ key }) => (key === prefix + name ? fault : undefined);
    expect(await statusList('', { timeoutMs: 100 })).toMatchObject([
      { status: 'stale', reason: expect.stringMatching(reason) },
      { status: 'solved' },
    ]);
  });

  test('in submit', async () => {
    proxy.intercept = ({ key }) => ([`${prefix}a.in`, `${prefix}b.out`].includes(key) ? DENIED : undefined);
    expect(await run({ 'a.in': ONE, 'b.in': ONE, 'c.in': ONE })).toEqual([
      expect.stringMatching(/^failed: a\.in: access denied: ask for s3:PutObject/),
      expect.stringMatching(/^failed: b\.in: cannot fetch the result: access denied: ask for s3:GetObject/),
    ]);
  });

  test('and submit has an archived result made again', async () => {
    // A listing tells the time in whole seconds.
    vi.setSystemTime(Date.now() - 2000);
    await run({ 'a.in': ONE }).finally(() => vi.useRealTimers());
    proxy.reset();
    proxy.intercept = ({ action }) => (action === 'GetObject' && count('Invoke') === 0 ? ARCHIVED : undefined);
    expect([await run({ 'a.in': ONE }), count('PutObject')]).toEqual([[], 0]);
  });
});

describe('once the pipeline has been reached,', () => {
  test.each([
    ['an outage', 'PutObject', 'reset', /socket hang up/],
    ["a proxy's 502", 'PutObject', { status: 502, code: '<html>' }, /HTTP 502/],
    ['SlowDown', 'PutObject', SLOW_DOWN, /SlowDown/],
    ['a lost reply', 'PutObject', 'lost-reply', /socket hang up/],
    ['a cut body', 'GetObject', 'cut-body', /the response was cut off/],
    ['a cut listing', 'ListObjects', 'cut-body', /the response was cut off/],
    ['an empty 200 for a listing', 'ListObjects', EMPTY, /does not answer like S3/],
    ['a web page for a listing', 'ListObjects', WEB_PAGE, /does not answer like S3/],
    ['half a listing', 'ListObjects', CUT_SHORT, /does not answer like S3/],
    ['an empty 200 for an upload', 'PutObject', EMPTY, /does not answer like S3/],
    ['an empty 200 for a result', 'GetObject', EMPTY, /does not answer like S3/],
    ['a web page for a result', 'GetObject', WEB_PAGE, /does not answer like S3.*web page/],
    ['half a result', 'GetObject', CUT_SHORT, /does not answer like S3.*[Cc]hecksum/],
  ])('%s is waited out, with one line that says so', async (_, broken, fault, reason) => {
    let left = 2;
    proxy.intercept = ({ action }) => (action === broken && proxy.calls.length > 1 && left-- > 0 ? fault : undefined);
    expect(await run({ 'a.in': ONE })).toEqual([]);
    expect(told).toEqual([expect.stringMatching(/^Retrying for up to 1200 s \(--timeout\): /)]);
    expect([told[0], left < 0]).toEqual([expect.stringMatching(reason), true]);
  });

  test('a listing that is cut anywhere is never taken for a shorter one', async () => {
    holdEvents();
    for (const name of 'ab') await put(prefix + name, ONE);
    let [cut, whole] = [0, Infinity];
    const rewrite = (body) => {
      whole = body.trimEnd().length;
      return body.slice(0, cut);
    };
    proxy.intercept = () => ({ rewrite });
    const bucket = open({ timeoutMs: 0 }).inputs;
    // A sample takes every 17th place, and all of those in the closing tag.
    for (; cut < whole; cut += process.env.SWEEP === 'all' || whole - cut < 40 ? 1 : 17) {
      await expect(bucket.list(prefix), `${cut}`).rejects.toThrow('does not answer like S3');
    }
    expect(await bucket.list(prefix)).toHaveLength(2);
  });

  test('a web page for a HEAD does not make an answer stale', async () => {
    await run({ 'a.in': ONE });
    proxy.intercept = ({ action }) => (action === 'HeadObject' && count(action) === 1 ? WEB_PAGE : undefined);
    expect([await statuses(), count('HeadObject')]).toEqual([{ 'a.in': 'solved' }, 2]);
  });

  test('a 200 for an invocation is not taken for a queued event', async () => {
    proxy.intercept = () => EMPTY;
    await expect(open({ timeoutMs: 0 }).solver.invoke(`${prefix}a.in`)).rejects.toThrow('does not answer like Lambda');
  });

  test('a stall is retried', async () => {
    await run({ 'a.in': ONE });
    proxy.reset();
    proxy.intercept = ({ action }) => (action === 'GetObject' && count(action) === 1 ? 'stalled-body' : undefined);
    expect(await statusList('', { stallMs: 200 })).toMatchObject([{ status: 'solved' }]);
    expect(told).toContainEqual(expect.stringMatching(/stalled/));
  });

  test('an outage that outlasts the timeout ends the batch, and not one file after another', async () => {
    proxy.intercept = () => (count('PutObject') > 0 ? 'reset' : undefined);
    await expect(run(smallInputs(50), { timeoutMs: 200, concurrency: 2 })).rejects.toThrow(/^gave up after 1 s/);
    expect(new Set(proxy.calls.filter(({ action }) => action === 'PutObject').map(({ key }) => key)).size).toBeLessThan(
      5,
    );
  });
});

describe('a wrong set-up ends the command at once, and says what to do:', () => {
  const redirect = { status: 301, code: 'PermanentRedirect', headers: { 'x-amz-bucket-region': 'eu-west-1' } };

  test.each([
    [/refused the credentials .ExpiredToken./, { status: 400, code: 'ExpiredToken' }],
    [/pass --region eu-west-1/, redirect],
    [/ask for s3:ListBucket on highway2-input.*AccessDenied .HTTP 403.: injected/, DENIED],
    [/clock is wrong.*RequestTimeTooSkewed/, { status: 403, code: 'RequestTimeTooSkewed' }],
    [/s3:ListBucket on highway2-input failed .AllAccessDisabled/, { status: 403, code: 'AllAccessDisabled' }],
  ])('%s', async (advice, fault) => {
    proxy.intercept = () => fault;
    await expect(statusList()).rejects.toMatchObject({ name: 'FatalError', message: expect.stringMatching(advice) });
    expect(count('ListObjects')).toBe(1);
  });

  test('but a wrong clock that the SDK can correct does not', async () => {
    const skewed = { status: 403, code: 'RequestTimeTooSkewed', headers: { date: 'Sat, 01 Jan 2000 00:00:00 GMT' } };
    proxy.intercept = ({ signer }) => (signer.includes('/20000101/') ? undefined : skewed);
    expect(await statusList()).toEqual([]);
  });

  test('a region, a bucket, a function or a server that is not there', async () => {
    await expect(statusList('', { target: { outputBucket: 'nope' } })).rejects.toThrow('no bucket nope');
    holdEvents();
    await put(`${prefix}a.in`, ONE);
    await expect(retry(open({ target: { functionName: 'nope' } }), { prefix }, () => {})).rejects.toThrow(
      'no function nope',
    );
    const stopped = await startProxy(server.target.endpoint);
    stopped.close();
    await expect(statusList('', { target: { endpoint: stopped.endpoint }, timeoutMs: 200 })).rejects.toThrow(
      'cannot reach',
    );
    vi.stubEnv('AWS_REGION', undefined);
    await expect(statusList('', { target: { region: undefined } })).rejects.toThrow('pass --region, or set AWS_REGION');
    expect(told).toEqual([]);
  });

  test('uploads that are denied, however many files there are', async () => {
    proxy.intercept = ({ action }) => (action === 'PutObject' ? DENIED : undefined);
    await expect(run(smallInputs(100))).rejects.toThrow('ask for s3:PutObject');
    expect(count('PutObject')).toBeLessThan(100);
  });

  test('a KMS key that lets no result be read', async () => {
    const denial = { ...DENIED, message: 'User is not authorized to perform: kms:Decrypt' };
    proxy.intercept = ({ action }) => (action === 'GetObject' ? denial : undefined);
    await expect(run({ 'a.in': ONE })).rejects.toThrow(/^access denied on highway2-output \[.*kms:Decrypt/);
    await expect(statusList()).rejects.toThrow(/^access denied on highway2-output \[.*kms:Decrypt/);
  });
});
