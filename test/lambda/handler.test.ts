/** The built bundle, with the real SDK. */
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { BUNDLE_FOLDER } from '../../infra/bundle.ts';
import { FUNCTION_NAME, INPUT_BUCKET, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { Sandbox } from '../../infra/local/sandbox.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { generateBytes, solveBytes, verifyCertificate } from '../../src/index.ts';
import { bucketsOf, eventFor, md5 } from '../support/buckets.ts';
import { folderWith } from '../support/command.ts';
import { CLEAN, FORMS } from '../support/forms.ts';
import { bytes, caseFile, FAMILY_NAMES, optionsFor, text } from '../support/grids.ts';
import { DENIED, SERVER_ERROR, startProxy } from '../support/proxy.ts';

const server = await LocalServer.start();
const proxy = await startProxy(server.target.endpoint);
const { put, read, report, keys, inputs, outputs } = bucketsOf(server);
const STAIRCASE = caseFile('staircase.in');
const SWEEP = process.env.SWEEP === 'all';

process.env.AWS_ENDPOINT_URL = proxy.endpoint;
const { handler } = createRequire(import.meta.url)(BUNDLE_FOLDER);

beforeEach(() => proxy.reset());
afterAll(async () => {
  proxy.close();
  await server.close();
});

/** One invocation in this process, with all that it logged. `remainingMs` gets the log so far. */
async function invoke(event, environment = {}, remainingMs = (_log) => 120_000) {
  Object.assign(process.env, { OUTPUT_BUCKET, SHARED_BUCKETS: '' }, environment);
  const log = [];
  const keep = (line) => log.push(line.trimEnd()) > 0;
  using _out = vi.spyOn(process.stdout, 'write').mockImplementation(keep);
  using _errors = vi.spyOn(process.stderr, 'write').mockImplementation(keep);
  const context = { functionName: FUNCTION_NAME, getRemainingTimeInMillis: () => remainingMs(log) };
  const error = await handler(event, context).catch(({ message }) => message);
  return { error, log };
}

async function succeed(event, environment = {}) {
  expect((await invoke(event, environment)).error).toBeUndefined();
}

/** The same in a new process, for an environment that is read at the start. */
async function invokeCold(event, environment) {
  const log = [];
  const cold = new Sandbox({ endpoint: proxy.endpoint, environment, onLog: (line) => log.push(line) });
  const { error } = await cold.invoke(event);
  await cold.stop();
  return { error, log };
}

test('a lack of memory while unpacking fails the job, and is no report on the input', async () => {
  using folder = folderWith({
    'short.cjs': "Object.defineProperty(require('zlib'), 'gunzipSync', { value: () => new ArrayBuffer(2 ** 50) });",
  });
  await put('memory/a.in', gzipSync(STAIRCASE));
  const { error } = await invokeCold(eventFor('memory/a.in'), {
    NODE_OPTIONS: `--require ${folder.path('short.cjs')}`,
  });
  expect([error, await outputs.list('memory/')]).toEqual(['memory/a.in: out of memory', []]);
});

describe('results', () => {
  test('an answer carries its ETag, and the report comes last', async () => {
    await put('set/a.in', STAIRCASE);
    await succeed(eventFor('set/a.in'));
    expect(await read('set/a.out')).toBe(text(caseFile('staircase.out')));
    expect((await outputs.head('set/a.out')).metadata).toEqual({ 'input-etag': md5(STAIRCASE) });
    expect(await report('set/a.in')).toEqual({
      schemaVersion: 1,
      status: 'solved',
      input: { key: 'set/a.in', etag: md5(STAIRCASE), size: STAIRCASE.length },
      answerKey: 'set/a.out',
      ...{ n: 5, m: 5, q: 1, k: 5 },
      certificate: [1, 2, 3].map((i) => ({ i, j: i + 2, weight: 1 })),
    });
    expect(verifyCertificate(STAIRCASE, await report('set/a.in')).valid).toBe(true);
    expect(proxy.calls.map(({ action, key }) => `${action} ${key}`)).toEqual([
      'GetObject set/a.in',
      'PutObject set/a.out',
      'PutObject set/a.in.report.json',
      'HeadObject set/a.in',
    ]);
  });

  test.each([
    ['0f'.repeat(32), '0f'.repeat(32)],
    ['anything else', undefined],
  ])("the report repeats an upload's digest: %s", async (stated, repeated) => {
    await inputs.upload('digest.in', STAIRCASE, { 'input-sha256': stated });
    await succeed(eventFor('digest.in'));
    expect((await outputs.head('digest.in.report.json')).metadata['input-sha256']).toBe(repeated);
  });

  test('bad input is a report and a normal return, and takes the earlier answer away', async () => {
    for (const data of [STAIRCASE, '2 2 0\n1 2\n3 x\n']) {
      await put('bad/a.in', data);
      await succeed(eventFor('bad/a.in'));
    }
    expect(await keys('bad/')).toEqual(['bad/a.in.report.json']);
    const { status, error } = await report('bad/a.in');
    expect({ status, ...error }).toMatchObject({ status: 'rejected', code: 'bad-token', line: 3, column: 3 });
  });

  test('a repeated event writes the same bytes, even over a report that looks current', async () => {
    await put('again.in', STAIRCASE);
    await succeed(eventFor('again.in'));
    const first = [await read('again.out'), await read('again.in.report.json')];
    await outputs.write('again.out', bytes('2\n'), 'text/plain', {});
    await succeed(eventFor('again.in'));
    expect([await read('again.out'), await read('again.in.report.json')]).toEqual(first);
  });

  test('an input with a checksum that the SDK cannot compute is solved', async () => {
    await put('sha512.in', STAIRCASE);
    const headers = {
      etag: `"${md5(STAIRCASE)}"`,
      'content-length': String(STAIRCASE.length),
      'x-amz-checksum-sha512': createHash('sha512').update(STAIRCASE).digest('base64'),
      connection: 'close',
    };
    proxy.intercept = ({ action }) =>
      action === 'GetObject' ? { status: 200, headers, bodyStart: text(STAIRCASE) } : undefined;
    await succeed(eventFor('sha512.in'));
    expect(await read('sha512.out')).toBe(text(caseFile('staircase.out')));
  });

  test('every form of a file gives the bytes of the clean one', async () => {
    for (const [name, file] of Object.entries(FORMS)) {
      await put(`forms/${name}.in`, file);
      await succeed(eventFor(`forms/${name}.in`));
      expect(await read(`forms/${name}.out`)).toBe(text(solveBytes(bytes(CLEAN))));
    }
  });

  test.each([
    ['a.txt', 'a.txt.ans'],
    ['A.IN', 'A.IN.ans'],
    ['no suffix', 'no suffix.ans'],
    ['a+b %20 100%?#żółw🐢.in', 'a+b %20 100%?#żółw🐢.out'],
    ['x//../y.in', 'x//../y.out'],
    ['/leading.in', '/leading.out'],
    [`${'k'.repeat(1009)}.in`, `${'k'.repeat(1009)}.out`],
  ])('the key %#', async (key, answerKey) => {
    await put(key, STAIRCASE);
    await succeed(eventFor(key));
    expect(await read(answerKey)).toBe(text(caseFile('staircase.out')));
    expect(await report(key)).toMatchObject({ input: { key }, answerKey });
  });
});

describe('buckets that were passed in', () => {
  test("the user's own outputs stay, and each job names the one in its way", async () => {
    const environment = { SHARED_BUCKETS: 'output' };
    for (const key of ['mine/1.out', 'mine/2.out']) await outputs.write(key, bytes('mine'), 'text/plain', {});
    await put('mine/1.in', STAIRCASE);
    await put('mine/2.in', 'bad');
    const { error } = await invoke(eventFor('mine/1.in', 'mine/2.in'), environment);
    expect(error).toMatch(/output\/mine\/1\.out is in the way.*output\/mine\/2\.out is in the way/);
    expect(await Promise.all((await keys('mine/')).map(read))).toEqual(['mine', 'mine']);

    for (const key of await keys('mine/')) await outputs.remove(key);
    await succeed(eventFor('mine/1.in', 'mine/2.in', 'mine/1.in'), environment);
    expect(await keys('mine/')).toEqual(['mine/1.in.report.json', 'mine/1.out', 'mine/2.in.report.json']);
  });

  test.each([
    ['input', false],
    ['output', true],
  ])('with the %s bucket, the report on a file that is no input quotes it: %s', async (SHARED_BUCKETS, quotes) => {
    await put('config.env', 'PASSWORD=hunter2\n');
    await succeed(eventFor('config.env'), { SHARED_BUCKETS });
    expect((await read('config.env.report.json')).includes('hunter2')).toBe(quotes);
  });
});

describe('events', () => {
  test('the test event, a folder marker and a deleted input write nothing', async () => {
    await put('skip/', '');
    await succeed(eventFor('skip/'));
    await succeed({ Service: 'Amazon S3', Event: 's3:TestEvent' });
    await succeed(eventFor('skip/gone.in'));
    expect(await keys('skip/')).toEqual([]);
  });

  test.each([null, 'a.in', {}, { Records: [] }, { Records: 'a.in' }, { Event: 's3:Other' }])(
    '%j fails',
    async (event) => {
      expect((await invoke(event)).error).toMatch(/^not an S3 event/);
    },
  );

  test('an unknown event is logged', async () => {
    const { log } = await invoke({ source: 'aws.s3', 'detail-type': 'Object Created', detail: {} });
    expect(log.map((line) => JSON.parse(line))).toMatchObject([{ level: 'ERROR', status: 'failed' }]);
  });

  test('an unexpected exception is logged with its stack and its cause, and none of its other fields', async () => {
    const fault = `const { decode } = TextDecoder.prototype;
    TextDecoder.prototype.decode = function decodeBadly(...args) {
      const text = decode.apply(this, args);
      if (text !== 'bug') return text;
      throw Object.assign(new TypeError('outer', { cause: new RangeError('inner') }), { token: 'secret' });
    };`;
    using folder = folderWith({ 'fault.cjs': fault });
    await put('bug.in', 'bug');
    const { log } = await invokeCold(eventFor('bug.in'), { NODE_OPTIONS: `--require "${folder.path('fault.cjs')}"` });
    expect(JSON.parse(log[0])).toMatchObject({
      status: 'failed',
      reason: 'outer',
      stack: expect.stringMatching(/^TypeError: outer\n +at .*decodeBadly/),
      cause: { stack: expect.stringMatching(/^RangeError: inner\n +at /) },
    });
    expect(log[0]).not.toContain('secret');
  });

  test('an empty file is rejected, and so is not lost', async () => {
    await put('empty.in', '');
    await succeed(eventFor('empty.in'));
    expect((await report('empty.in')).error.code).toBe('empty-file');
  });

  test('each job logs one JSON line, with its metrics, whatever its key holds', async () => {
    const forged = 'log/a\n{"status":"solved"}\x1b.in';
    await put(forged, STAIRCASE);
    await put('log/b.in', 'x');
    await put('log/', '');
    const { log } = await invoke(eventFor(forged, 'log/b.in', 'log/'));
    const lines = log.map((line) => JSON.parse(line));
    expect(lines).toMatchObject([
      { status: 'solved', key: forged, k: 5, Solved: 1, Rejected: 0, SolveTime: expect.any(Number) },
      { status: 'rejected', code: 'bad-header', Solved: 0, Rejected: 1 },
      { status: 'skipped' },
    ]);
    expectMetrics(lines[0]);
  });

  test.each([
    [{ AWS_LAMBDA_LOG_LEVEL: 'WARN' }, 'WARN'],
    [{ AWS_LAMBDA_LOG_LEVEL: 'FATAL' }, 'FATAL'],
    [{ POWERTOOLS_LOG_LEVEL: 'SILENT' }, 'INFO'],
  ])('with %j the metrics come once, on a line that Lambda lets through', async (environment, level) => {
    await put('quiet.in', STAIRCASE);
    const { log } = await invokeCold(eventFor('quiet.in'), environment);
    const lines = log.map((line) => JSON.parse(line));
    expect(lines).toMatchObject([{ level, timestamp: expect.stringMatching(/^\d{4}-.*Z$/), Solved: 1 }]);
    expectMetrics(lines[0]);
  });

  /** As the specification of the embedded metric format asks. */
  function expectMetrics(line) {
    const [{ Namespace, Dimensions, Metrics }] = line._aws.CloudWatchMetrics;
    expect([Namespace, line._aws.Timestamp]).toEqual(['Highway2', expect.any(Number)]);
    expect(Metrics.map(({ Name, Unit }) => [Name, Unit, typeof line[Name]])).toEqual([
      ['Solved', 'Count', 'number'],
      ['Rejected', 'Count', 'number'],
      ['SolveTime', 'Milliseconds', 'number'],
    ]);
    expect(Dimensions[0].map((name) => line[name])).toEqual(['highway2', 'highway2-local']);
  }
});

describe('faults', () => {
  const count = (action) => proxy.calls.filter((call) => call.action === action).length;

  test.each(['cut-body', 'reset', SERVER_ERROR, { status: 404, code: 'NoSuchKey' }])(
    'after %j on the download, the input is read again',
    async (fault) => {
      // Without its last digit, this input is still valid.
      const input = '2 2 1\n1 2\n3 45\n';
      await put('again/a.in', input);
      await outputs.remove('again/a.out');
      proxy.intercept = () => (proxy.calls.length === 1 ? fault : undefined);
      await succeed(eventFor('again/a.in'));
      expect([count('GetObject'), await read('again/a.out')]).toEqual([2, text(solveBytes(bytes(input)))]);
    },
  );

  test('the log counts every repeated request, so the SDK repeats none of its own', async () => {
    await put('counted.in', STAIRCASE);
    proxy.intercept = () => (proxy.calls.length <= 2 ? SERVER_ERROR : undefined);
    const { log } = await invoke(eventFor('counted.in'));
    expect(JSON.parse(log[0])).toMatchObject({ status: 'solved', retries: 2 });
  });

  test.each([
    ['cut-body', ''],
    ['stalled-body', 'GetObject did not finish within 50 ms'],
    ['stall', 'GetObject did not finish within 50 ms'],
  ])('a lasting %s on a download throws, writes nothing, and does not stop the next record', async (fault, why) => {
    const [broken, fine] = [`${fault}/broken.in`, `${fault}/fine.in`];
    for (const key of [broken, fine]) await put(key, '2 2 0\n1 2\n3 45\n');
    proxy.intercept = ({ key }) => (key === broken ? fault : undefined);
    // Time is short until the failure is logged, and ample after it.
    const { error } = await invoke(eventFor(broken, fine), {}, (log) => (log.length > 0 ? 120_000 : 100));
    expect(error).toContain(`${broken}: ${why}`);
    expect(await keys(`${fault}/`)).toEqual([`${fine}.report.json`, `${fault}/fine.out`]);
  });

  test.each([
    ['GetObject', STAIRCASE, `${INPUT_BUCKET}/call+ż.in`],
    ['PutObject', STAIRCASE, `${OUTPUT_BUCKET}/call+ż.out`],
    ['DeleteObject', 'bad', `${OUTPUT_BUCKET}/call+ż.out`],
    ['HeadObject', STAIRCASE, `${INPUT_BUCKET}/call+ż.in`],
  ])('a denied %s throws at once, and is named in the error and the log', async (action, data, object) => {
    await put('call+ż.in', data);
    proxy.intercept = (call) => (call.action === action ? DENIED : undefined);
    const { error, log } = await invoke(eventFor('call+ż.in'));
    const { reason, bucket } = JSON.parse(log[0]);
    expect([reason, bucket]).toEqual([expect.stringContaining(`[${action} s3://${object}]`), INPUT_BUCKET]);
    expect([error, reason]).toEqual([`call+ż.in: ${reason}`, expect.stringMatching(/HTTP 403/)]);
    expect(count(action)).toBe(1);
  });

  test('a denied listing is named too, and its key stays text', async () => {
    proxy.intercept = () => DENIED;
    expect((await invoke(eventFor('a\nb.in'))).error).toContain(`[ListObjectsV2 s3://${INPUT_BUCKET}/a\\u{a}b.in]`);
  });

  test('failing and malformed records do not stop the others', async () => {
    for (const name of ['denied', 'fine']) await put(`many/${name}.in`, STAIRCASE);
    proxy.intercept = ({ key }) => (key === 'many/denied.in' ? DENIED : undefined);
    const { Records } = eventFor('many/denied.in', 'many/fine.in');
    const badKey = { s3: { bucket: { name: INPUT_BUCKET }, object: { key: '%zz' } } };
    const { error } = await invoke({ Records: [null, {}, badKey, ...Records] });
    expect(error.split('; ')).toHaveLength(4);
    expect(await keys('many/')).toEqual(['many/fine.in.report.json', 'many/fine.out']);
  });

  test('oversized objects are rejected from their size, and 60 of them leave sockets to spare', async () => {
    const size = 64 * 2 ** 20 + 1;
    const headers = { etag: '"huge-9"', 'content-length': String(size) };
    // The body never comes, so waiting for it would hold the socket.
    proxy.intercept = ({ bucket }) =>
      bucket === INPUT_BUCKET ? { status: 200, headers, bodyStart: '3 6 1\n' } : undefined;
    await succeed(eventFor(...Array.from({ length: 60 }, (_, at) => `huge/${at}.in`)));
    expect(await report('huge/59.in')).toMatchObject({
      input: { etag: 'huge-9', size },
      error: { code: 'file-too-large' },
    });
  });

  test('a key whose report key would pass 1,024 bytes fails visibly, with no answer written', async () => {
    const key = `long/${'ż'.repeat(503)}.in`;
    await put(key, STAIRCASE);
    const { error, log } = await invoke(eventFor(key));
    expect(error).toMatch(/would pass 1024 bytes by 2/);
    expect(JSON.parse(log[0])).toMatchObject({ level: 'ERROR', status: 'failed', key });
    expect(await keys('long/')).toEqual([]);
  });

  test.each([
    [INPUT_BUCKET, /must not be the input bucket/],
    ['', /OUTPUT_BUCKET is not set/],
    ['no-such-bucket', /NoSuchBucket/],
  ])('OUTPUT_BUCKET=%s is refused', async (name, message) => {
    await put('same/a.in', STAIRCASE);
    expect((await invoke(eventFor('same/a.in'), { OUTPUT_BUCKET: name })).error).toMatch(message);
    expect(await inputs.list('same/')).toHaveLength(1);
  });
});

test("a warm function holds no more after many jobs, and no job's state reaches the next", async () => {
  // Over 1,000 small jobs, or a few large ones.
  const [rounds, repeats, scale] = SWEEP ? [15, 10, 1] : [5, 2, 4];
  const files = FAMILY_NAMES.map((family, at) =>
    generateBytes(optionsFor(family, scale * (90 - 12 * at), scale * (40 + 9 * at))),
  );
  const answers = files.map((file) => text(solveBytes(file)));
  const names = files.map((_, at) => `warm/${at}.in`);
  await Promise.all(names.map((name, at) => put(name, files[at])));
  await put('warm/bad.in', files[0].subarray(0, 5000));
  const warm = new Sandbox({ endpoint: server.target.endpoint, environment: { NODE_OPTIONS: '--expose-gc' } });
  const live = [];
  for (let round = 0; round < rounds; round++) {
    const { error, liveBytes } = await warm.invoke(
      eventFor(
        ...Array(repeats)
          .fill([...names, 'warm/bad.in'])
          .flat(),
      ),
    );
    expect(error).toBeUndefined();
    live.push(liveBytes);
    for (const [at, answer] of answers.entries()) expect(await read(`warm/${at}.out`)).toBe(answer);
  }
  await warm.stop();
  const limit = 3e6;
  expect(live.at(-1) - live[1]).toBeLessThan(limit);
  // Keeping each job's input alone would pass the limit by far.
  expect((rounds - 2) * repeats * Buffer.concat(files).length).toBeGreaterThan(2 * limit);
});
