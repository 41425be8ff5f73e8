/** The built bundle, in a process of its own, with the real SDK. */
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { INPUT_BUCKET } from '../../infra/local/environment.ts';
import { Sandbox } from '../../infra/local/sandbox.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { generateBytes, solveBytes, verifyCertificate } from '../../src/index.ts';
import { bucketsOf, eventFor, md5 } from '../support/buckets.ts';
import { CLEAN, FORMS } from '../support/forms.ts';
import { bytes, caseFile, FAMILY_NAMES, optionsFor, text } from '../support/grids.ts';
import { DENIED, startProxy } from '../support/proxy.ts';

const server = await LocalServer.start();
const proxy = await startProxy(server.target.endpoint);
const { put, read, report, keys, inputs, outputs } = bucketsOf(server);
const sandbox = new Sandbox({ endpoint: proxy.endpoint });
const STAIRCASE = caseFile('staircase.in');

beforeEach(() => proxy.reset());
afterAll(async () => {
  await sandbox.stop();
  proxy.close();
  await server.close();
});

async function succeed(event) {
  expect((await sandbox.invoke(event)).error).toBeUndefined();
}

/** One invocation of a new function, with all that it logged. */
async function invokeCold(event, environment = {}) {
  const log = [];
  const cold = new Sandbox({ endpoint: proxy.endpoint, environment, onLog: (line) => log.push(line) });
  const { error } = await cold.invoke(event);
  await cold.stop();
  return { error, log };
}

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

describe('events', () => {
  test('the test event, a folder marker and a deleted input write nothing', async () => {
    await put('skip/', '');
    await succeed(eventFor('skip/'));
    await succeed({ Service: 'Amazon S3', Event: 's3:TestEvent' });
    await succeed(eventFor('skip/gone.in'));
    expect(await keys('skip/')).toEqual([]);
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
    const { log } = await invokeCold(eventFor(forged, 'log/b.in', 'log/gone.in'));
    const lines = log.map((line) => JSON.parse(line));
    expect(lines).toMatchObject([
      { status: 'solved', key: forged, k: 5, Solved: 1, Rejected: 0, SolveTime: expect.any(Number) },
      { status: 'rejected', code: 'bad-header', Solved: 0, Rejected: 1 },
      { status: 'skipped' },
    ]);
    const [{ Namespace, Dimensions, Metrics }] = lines[0]._aws.CloudWatchMetrics;
    expect([Namespace, ...Metrics.map(({ Name }) => Name)]).toEqual(['Highway2', 'Solved', 'Rejected', 'SolveTime']);
    expect(Dimensions[0].map((name) => lines[0][name])).toEqual(['highway2', 'highway2-local']);
  });
});

describe('a 404', () => {
  const MISSING = { status: 404, code: 'NoSuchKey' };
  const count = (action) => proxy.calls.filter((call) => call.action === action).length;
  const freshEventFor = (key) => ({ Records: [{ ...eventFor(key).Records[0], eventTime: new Date().toISOString() }] });

  test('that passes does not lose the upload', async () => {
    await put('404/a.in', STAIRCASE);
    proxy.intercept = () => (proxy.calls.length <= 2 ? MISSING : undefined);
    await succeed(eventFor('404/a.in'));
    expect(await read('404/a.out')).toBe(text(caseFile('staircase.out')));
  });

  test('that passes does not hide an overwrite from the second look', async () => {
    await put('404/b.in', STAIRCASE);
    proxy.intercept = async ({ action }) => {
      if (action !== 'HeadObject' || count(action) > 1) return undefined;
      await put('404/b.in', 'bad');
      return MISSING;
    };
    await succeed(eventFor('404/b.in'));
    expect((await report('404/b.in')).status).toBe('rejected');
  });

  test('that lasts, for a fresh upload that is listed, is left for Lambda to retry', async () => {
    await put('404/c+ż.in', STAIRCASE);
    proxy.intercept = ({ action }) => (action === 'GetObject' ? MISSING : undefined);
    expect((await sandbox.invoke(freshEventFor('404/c+ż.in'))).error).toMatch(/lists the input, but answers 404/);
  });

  test('for a fresh upload that was really deleted is no failure', async () => {
    await put('404/d.in.bak', STAIRCASE);
    await succeed(freshEventFor('404/d.in'));
    expect([count('ListObjects'), await keys('404/d')]).toEqual([1, []]);
  });
});

describe('faults', () => {
  test.each(['cut-body', 'stalled-body', 'stall', DENIED])(
    '%j on the download throws, and writes nothing',
    async (fault) => {
      await put('fault/a.in', '2 2 0\n1 2\n3 45\n');
      proxy.intercept = () => fault;
      const { error } = await sandbox.invoke(eventFor('fault/a.in'), 2000);
      expect(error).toMatch(/^fault\/a\.in: /);
      expect(await keys('fault/')).toEqual([]);
    },
  );

  describe.each([
    ['PutObject', STAIRCASE],
    ['DeleteObject', 'bad'],
    ['HeadObject', STAIRCASE],
  ])('%s', (action, data) => {
    test.each([
      ['stall', /did not finish within/],
      [DENIED, /HTTP 403/],
    ])('throws on %j before the invocation times out', async (fault, message) => {
      await put('call.in', data);
      proxy.intercept = (call) => (call.action === action ? fault : undefined);
      expect((await sandbox.invoke(eventFor('call.in'), 2000)).error).toMatch(message);
    });
  });

  test('failing, stalled and malformed records do not stop the others', async () => {
    for (const name of ['denied', 'stalled', 'fine']) await put(`many/${name}.in`, STAIRCASE);
    proxy.intercept = ({ key }) => ({ 'many/denied.in': DENIED, 'many/stalled.in': 'stall' })[key];
    const { Records } = eventFor('many/denied.in', 'many/stalled.in', 'many/fine.in');
    const badKey = { s3: { bucket: { name: INPUT_BUCKET }, object: { key: '%zz' } } };
    const { error } = await sandbox.invoke({ Records: [null, {}, badKey, ...Records] }, 4000);
    expect(error.split('; ')).toHaveLength(5);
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
    const { error, log } = await invokeCold(eventFor(key));
    expect(error).toMatch(/would pass 1024 bytes by 2/);
    expect(JSON.parse(log[0])).toMatchObject({ level: 'ERROR', status: 'failed', key });
    expect(await keys('long/')).toEqual([]);
  });

  test.each([
    [INPUT_BUCKET, /must not be the input bucket/],
    ['', /OUTPUT_BUCKET is not set/],
    ['no-such-bucket', /NoSuchBucket/],
  ])('OUTPUT_BUCKET=%s is refused', async (OUTPUT_BUCKET, message) => {
    await put('same/a.in', STAIRCASE);
    expect((await invokeCold(eventFor('same/a.in'), { OUTPUT_BUCKET })).error).toMatch(message);
    expect(await inputs.list('same/')).toHaveLength(1);
  });

  test('an input that never stops changing throws after a few rounds', async () => {
    await put('restless.in', STAIRCASE);
    proxy.intercept = async ({ action }) => {
      if (action === 'HeadObject') await put('restless.in', `${STAIRCASE}${'\n'.repeat(proxy.calls.length)}`);
    };
    expect((await sandbox.invoke(eventFor('restless.in'))).error).toMatch(/changed during each of 4 rounds/);
  });
});

test("a warm function holds no more after 1,000 jobs, and no job's state reaches the next", async () => {
  const files = FAMILY_NAMES.map((family, at) => generateBytes(optionsFor(family, 90 - 12 * at, 40 + 9 * at)));
  const names = files.map((_, at) => `warm/${at}.in`);
  await Promise.all(names.map((name, at) => put(name, files[at])));
  await put('warm/bad.in', files[0].subarray(0, 5000));
  const warm = new Sandbox({ endpoint: server.target.endpoint, environment: { NODE_OPTIONS: '--expose-gc' } });
  const live = [];
  for (let round = 0; round < 15; round++) {
    const { error, liveBytes } = await warm.invoke(
      eventFor(
        ...Array(10)
          .fill([...names, 'warm/bad.in'])
          .flat(),
      ),
    );
    expect(error).toBeUndefined();
    live.push(liveBytes);
    for (const [at, file] of files.entries()) expect(await read(`warm/${at}.out`)).toBe(text(solveBytes(file)));
  }
  await warm.stop();
  // Keeping each job's input alone would add over 15 MB.
  expect(live.at(-1) - live[1]).toBeLessThan(3e6);
});
