/** `npm run invoke` on what a user has at hand. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { planInvocation } from '../../infra/local/invocation-plan.ts';
import { ROOT } from '../../infra/local/script.ts';
import { warn } from '../../src/cli/io.ts';
import { checkBytes, generateBytes } from '../../src/index.ts';
import { eventFor } from '../support/buckets.ts';
import { folderWith, localScript } from '../support/command.ts';
import { bytes, caseFile } from '../support/grids.ts';

vi.mock('../../src/cli/io.ts', async (original) => ({ ...(await original()), warn: vi.fn() }));
beforeEach(() => void warn.mockClear());

const json = JSON.stringify;
const INPUT = caseFile('example-2.in');
const EVENT = eventFor('a.in');
const failureOf = (requestPayload) => ({
  version: '1.0',
  requestContext: { condition: 'RetriesExhausted', approximateInvokeCount: 3 },
  requestPayload,
  responsePayload: { errorType: 'Error', errorMessage: 'a.in: AccessDenied' },
});

describe('the plan', () => {
  function planOf(contents, files = { 'a.in': INPUT }, inputs = undefined) {
    using folder = folderWith({ 'e/given': contents });
    for (const [name, data] of Object.entries(files)) folder.write(`e/${name}`, data);
    const plan = planInvocation(folder.path('e/given'), inputs && folder.path(`e/${inputs}`));
    return { ...plan, said: warn.mock.calls.map(([line]) => line.replaceAll(folder.path('e'), 'E')) };
  }

  test.each([
    ['.requestPayload', failureOf(EVENT)],
    ['.Messages[0].Body.requestPayload', { Messages: [{ Body: json(failureOf(EVENT)) }] }],
    ['.Records[0].body.Message', { Records: [{ body: json({ Type: 'Notification', Message: json(EVENT) }) }] }],
    ['[0]', [EVENT]],
    ['.', json(EVENT)],
  ])('unwraps the event at %s, and says so', (path, wrapped) => {
    const { events, said } = planOf(json(wrapped));
    expect([events, said]).toEqual([[EVENT], [`Unwrapped the S3 event at ${path}`, 'The key a.in is E/a.in']]);
  });

  test('takes every event of several messages', () => {
    const events = [EVENT, eventFor('b.in')];
    expect(planOf(json({ Messages: events.map((event) => ({ Body: json(failureOf(event)) })) })).events).toEqual(
      events,
    );
  });

  test.each([
    ['a byte-order mark', bytes(`\ufeff${json(EVENT)}`)],
    ['UTF-16', Buffer.from(`\ufeff${json(EVENT)}\r\n`, 'utf16le')],
    ['gzip', gzipSync(json(EVENT))],
  ])('reads an event in %s', (_, contents) => {
    expect(planOf(contents)).toMatchObject({ events: [EVENT], uploads: [{ key: 'a.in', bytes: INPUT }] });
  });

  test.each(['2 2 0\n1 2\n3 4\n', '[Input 1]\n2 2 0\n', '"2","2","0"\n', '3\n', '', '\0\0\0'])(
    'takes %j for an input',
    (contents) => expect(planOf(contents).inputKey).toBe('given'),
  );

  test('refuses an event that is cut', () => {
    expect(() => planOf(json(EVENT).slice(0, -2))).toThrow(/given: .*JSON/);
  });

  test('looks in "inputs" first, and with --inputs only there', () => {
    const files = { 'a.in': 'beside', 'inputs/a.in': 'inputs', 'mine/a.in': 'mine' };
    const taken = (inputs) => planOf(json(EVENT), files, inputs).uploads[0].bytes?.toString();
    expect([taken(undefined), taken('mine'), taken('none')]).toEqual(['inputs', 'mine', undefined]);
  });

  test('reads no file outside the folder', () => {
    const { uploads, said } = planOf(json(eventFor('../a.in')), undefined, 'inputs');
    expect([uploads[0].bytes, said]).toEqual([undefined, [expect.stringContaining('it leads out of E/inputs')]]);
  });
});

describe.concurrent('the script', () => {
  const invoke = (args, cwd, input = '') => localScript('invoke', args, cwd, input).done;
  const WRITTEN = {
    'awkward-key.json': `/round 1/a+b & 100% żółw.txt.ans\n${caseFile('lane-change.out')}`,
    'bad-input.json': '"code":"short-row"',
    'example-1.json': `/example-1.out\n${caseFile('example-1.out')}`,
    'example-2.json': '/example-2.out\n3\n',
    'multipart.json': `/staircase.out\n${caseFile('staircase.out')}`,
    'several-records.json': /lane-change\.out\n4\n.*"rejected".*staircase\.out\n5\n/s,
  };

  const EVENTS = readdirSync(join(ROOT, 'events')).filter((name) => name.endsWith('.json'));

  test.each(process.env.SWEEP === 'all' ? EVENTS : ['awkward-key.json'])('%s', async (name) => {
    const { code, stdout } = await invoke([`events/${name}`], ROOT);
    expect(code).toBe(0);
    expect(stdout).toMatch(WRITTEN[name]);
  });

  test('prints the answer to a full-size input, and nothing else', async () => {
    const input = generateBytes({ family: 'dense', n: 547, m: 548 });
    using folder = folderWith({ 'my grid+1.txt': input });
    const { code, stdout } = await invoke(['my grid+1.txt'], folder.cwd);
    expect([code, checkBytes(input, bytes(stdout)).verdict]).toEqual([0, 'accepted']);
  });

  test('fails on a bad input, with its line', async () => {
    expect(await invoke(['-'], ROOT, '2 2 0\n1 2\n3\n')).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^stdin\.in: line 3, column 2: short row/m),
    });
  });

  test('runs a failed job again from standard input, and fails for a key that has no file', async () => {
    using folder = folderWith({ 'a.in': INPUT });
    const s3 = { bucket: { name: 'example-bucket' }, object: { key: 'test%2Fkey' } };
    const messages = [{ Records: [{ s3 }] }, EVENT].map((event) => ({ Body: json(failureOf(event)) }));
    const { code, stdout, stderr } = await invoke(['-'], folder.cwd, json({ Messages: messages }));
    expect([code, stdout]).toEqual([1, expect.stringContaining('/a.out\n3\n')]);
    expect(stderr).toContain(`tried ${folder.path('inputs/test/key')} and ${folder.path('test/key')}. `);
    expect(stderr).toMatch(/--inputs DIR.*"status":"skipped".*1 key had no file/s);
  });

  test("hands other JSON to the function, whose stack names the source's lines", async () => {
    const { code, stderr } = await invoke(['-'], ROOT, '{ "detail": {} }');
    expect([code, stderr]).toEqual([1, expect.stringMatching(/lambda\/handler\.ts:\d+.*failed: not an S3 event/s)]);
  });
});
