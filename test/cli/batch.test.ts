/** `submit`, `status` and `retry` as a user runs them. test/batch has the cases that need no process. */

import { existsSync } from 'node:fs';
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { FUNCTION_NAME, INPUT_BUCKET, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { startPipeline } from '../../infra/local/pipeline.ts';
import { FAILURE_FILTER } from '../../src/cli/function-log.ts';
import { solveBytes } from '../../src/index.ts';
import { client, UNSET } from '../batch/in-process.ts';
import { bucketsOf, smallInputs } from '../support/buckets.ts';
import { CLI, folderWith, start, until } from '../support/command.ts';
import { caseFile, text } from '../support/grids.ts';
import { startProxy } from '../support/proxy.ts';

const failures = [];
const { server, solver, close } = await startPipeline({ onFailure: (failure) => failures.push(failure) });
const proxy = await startProxy(server.target.endpoint);
const { put, report, inputs, outputs } = bucketsOf(server);
const BUCKETS = ['--input-bucket', INPUT_BUCKET, '--output-bucket', OUTPUT_BUCKET];
const TARGET = [...BUCKETS, '--function', FUNCTION_NAME, '--endpoint', proxy.endpoint];
const [ONE, OTHER] = [caseFile('staircase.in'), caseFile('lane-change.in')];

const submitArgs = (prefix, ...more) => ['submit', 't', '--out', 'out', '--prefix', prefix, ...TARGET, ...more];
const clientIn = ({ cwd }, args, options = {}) => client(args, { cwd, ...options });
const count = (action) => proxy.calls.filter((call) => call.action === action).length;
const deliver = (event) => solver.enqueue(event);
/** Until the next test, uploads under `prefix` trigger nothing. Returns their events. */
function holdEvents(prefix) {
  const held = [];
  server.onEvent = (event) => (event.Records?.[0].s3.object.key.startsWith(prefix) ? held.push(event) : deliver(event));
  return held;
}

beforeEach(() => {
  proxy.reset();
  server.onEvent = deliver;
});
afterAll(async () => {
  proxy.close();
  await close();
});

describe('submit', () => {
  test('saves every result, and ends with each file that has no answer', async () => {
    const tooLong = `t/${`${'d'.repeat(200)}/`.repeat(5)}aaaaaaaaaa.in`;
    using folder = folderWith({
      't/a.in': ONE,
      't/sub/b c+.txt': OTHER,
      't/bad.in': '2 2 0\n1 2\n3\n',
      [tooLong]: ONE,
    });
    folder.write('out/bad.out', 'an earlier answer');
    const { code, stdout, stderr } = await clientIn(folder, submitArgs('mixed'));
    expect(code).toBe(1);
    expect(stdout.split('\n')).toEqual([
      'rejected: t/bad.in: line 3, column 2: short row: found 1 toll, expected m = 2',
      expect.stringMatching(/^failed: t\/d+.*the key is too long/),
      '4 files: 2 solved, 1 rejected, 1 failed. Results are in out',
      '',
    ]);
    expect(stderr).toContain('Moved out/bad.out to bad.out.stale: its input is now refused\n');
    expect(stderr).toMatch(/^Submitting to s3:\/\/highway2-input\/mixed\/ \(.* at http:\/\/127\.0\.0\.1:\d+\)\n/);
    expect(stderr).toMatch(
      new RegExp(`\n4/4 sent, 4/4 done, ${ONE.length + OTHER.length + 12} B up, [1-9]\\d* k?B down\n$`),
    );
    expect(folder.list('out').filter((name) => !name.endsWith('.json'))).toEqual([
      'a.out',
      'bad.out.stale',
      'sub/b c+.txt.ans',
    ]);
    expect(folder.read('out/a.out')).toBe(text(solveBytes(ONE)));
    expect(JSON.parse(folder.read('out/a.in.report.json'))).toEqual(await report('mixed/a.in'));
    expect(await inputs.list('mixed/')).toHaveLength(3);
  });

  test.each(['SIGINT', 'SIGKILL'])('finishes when run again after %s', async (signal) => {
    const files = smallInputs(6, 't/');
    using folder = folderWith(files);
    proxy.intercept = ({ action }) => (action === 'GetObject' && count('GetObject') > 7 ? 'stalled-body' : undefined);
    const { child, done } = start(process.execPath, [CLI, ...submitArgs(signal)], { cwd: folder.cwd });
    await until(() => count('GetObject') > 7);
    child.kill(signal);
    expect((await done).code).toBe(signal === 'SIGINT' ? 130 : null);
    await until(async () => (await outputs.list(`${signal}/`)).length === 12);

    proxy.reset();
    expect((await clientIn(folder, submitArgs(signal))).code).toBe(0);
    expect(folder.list('out')).toHaveLength(12);
    expect(count('PutObject')).toBe(0);
  });

  test('on a terminal, takes the bar away before each line, also that of an interrupt', async () => {
    const terminal = 'Object.assign(process.stderr, { isTTY: true, columns: 200 });';
    using folder = folderWith({ 't/a.in': ONE, 't/b.in': ONE, 'out/a.out': 'earlier', 'terminal.cjs': terminal });
    holdEvents('bar/b');
    const args = ['--require', './terminal.cjs', CLI, ...submitArgs('bar')];
    const { child, done } = start(process.execPath, args, { cwd: folder.cwd });
    await until(() => existsSync(folder.path('out/a.in.report.json')));
    child.kill('SIGINT');
    const { stderr } = await done;
    expect(stderr).toMatch(/\[-+\] 0\/2 sent/);
    // What stays of a line is what follows its last erasure.
    expect(stderr.split('\n').map((line) => line.split('\x1b[2K').at(-1))).toEqual([
      expect.stringMatching(/^Submitting/),
      expect.stringMatching(/^Moved out\/a\.out/),
      expect.stringMatching(/^2\/2 sent, 1\/2 done/),
      expect.stringMatching(/^Interrupted/),
      '',
    ]);
  });

  test('names the pipeline, and uploads nothing to one whose stack is gone', async () => {
    const Old = { InputBucketName: INPUT_BUCKET, OutputBucketName: OUTPUT_BUCKET, FunctionName: 'gone' };
    using folder = folderWith({ 't/a.in': ONE, 'cdk-outputs.json': JSON.stringify({ Old }), 'local-outputs.json': '' });
    const { code, stderr } = await clientIn(folder, ['submit', 't', '--out', 'out', '--endpoint', proxy.endpoint]);
    expect([code, count('PutObject')]).toEqual([1, 0]);
    expect(stderr).toMatch(/^Submitting to s3:.* \(Old of cdk-outputs\.json, /);
    expect(stderr).toMatch(/no function gone.*destroyed.*--outputs local-outputs\.json.*ResourceNotFoundException/);
  });

  test('takes the keys and the region of --profile over those of the environment', async () => {
    const config = '[profile work]\nregion = eu-west-1\naws_access_key_id = OFWORK\naws_secret_access_key = x\n';
    using folder = folderWith({ 't/a.in': ONE, config });
    const env = { AWS_REGION: undefined, AWS_CONFIG_FILE: folder.path('config') };
    expect((await clientIn(folder, submitArgs('profile', '--profile', 'work'), { env })).code).toBe(0);
    for (const { signer } of proxy.calls) expect(signer).toMatch(/^OFWORK\/\d+\/eu-west-1\//);
  });

  test('that loses a race says so, and points to no log', async () => {
    using folder = folderWith({ 't/a.in': ONE });
    holdEvents('race/');
    proxy.intercept = async ({ action }) => {
      if (action === 'ListObjects' && count('PutObject') === 1) await put('race/a.in', OTHER);
    };
    expect(await clientIn(folder, submitArgs('race'), { skipWaits: true })).toEqual({
      code: 1,
      stdout: expect.stringMatching(/^failed: t\/a\.in: someone replaced .*\n1 file: 0 solved, 1 failed/),
      stderr: expect.not.stringMatching(/busy|log/),
    });
  });
});

test.each([
  ['status', 's3://highway2-input/a', true],
  ['retry', '/a', true],
  ['status', './a', true],
  ['retry', '.a/', false],
])('%s %s says that nothing matches; warning: %s', async (command, prefix, warned) => {
  const { code, stderr } = await client([command, prefix, ...TARGET]);
  expect([code, stderr.startsWith('Warning: a prefix is')]).toEqual([0, warned]);
  expect(stderr).toContain(`No input in highway2-input starts with "${prefix}"`);
});

test('status and retry print each input, and a failure of retry is its exit code', async () => {
  const long = `s/${'k'.repeat(1012)}`;
  for (const [key, data] of Object.entries({ 's/a.in': ONE, 's/b.in': 'bad', [long]: ONE })) await put(key, data);
  await until(async () => failures.length > 0 && (await outputs.list('s/')).length === 3);
  expect(failures).toMatchObject([{ attempts: 3, error: expect.stringMatching(/too long/) }]);
  const plain = await client(['status', 's/a', ...TARGET]);
  const json = await client(['status', 's/', '--json', ...TARGET]);
  const retried = await client(['retry', 's/', ...TARGET]);
  expect(plain).toMatchObject({ code: 0, stdout: 'solved      s/a.in: k = 5\n1 input: 1 solved\n' });
  expect(JSON.parse(json.stdout)).toMatchObject({
    counts: { solved: 1, rejected: 1, stale: 0, unanswered: 1 },
    inputs: [{ key: 's/a.in', status: 'solved' }, { status: 'rejected' }, { status: 'unanswered' }],
  });
  expect(retried).toMatchObject({ code: 1, stderr: expect.stringMatching(/not queued: .*too long/) });
});

test('status --wait exits 0 only if there is an input and all are solved', async () => {
  holdEvents('w/lost');
  for (const [key, data] of Object.entries({ 'w/good': ONE, 'w/bad': 'bad', 'w/lost': ONE })) await put(key, data);
  const calls = [['w/good'], ['w/bad', '--json'], ['w/lost', '--timeout', '1'], ['w/none']];
  const results = [];
  for (const args of calls) {
    results.push(await client(['status', '--wait', ...args, ...TARGET], { skipWaits: args.includes('--timeout') }));
  }
  expect(results).toMatchObject([
    { code: 0, stdout: 'solved      w/good: k = 5\n1 input: 1 solved\n' },
    { code: 1, stdout: expect.stringContaining('"rejected":1') },
    { code: 1, stderr: expect.stringContaining('Gave up after 1 s') },
    { code: 1, stderr: expect.stringContaining('No input') },
  ]);
});

test('the summary of status names the first inputs that are not solved', async () => {
  holdEvents('n/');
  for (const name of 'abcde') await put(`n/${name}.in`, ONE);
  const { stdout } = await client(['status', 'n/', ...TARGET]);
  expect(stdout.split('\n').at(-2)).toBe(
    '5 inputs: 0 solved, 5 unanswered. Not solved: n/a.in, n/b.in, n/c.in and 2 more',
  );
});

test.each([
  [
    { HighwayLogGroupName0A1B2C3D: 'our logs' },
    `\n  aws logs tail 'our logs' --since TIME --filter-pattern '${FAILURE_FILTER}' --region eu-west-1 --profile judge --endpoint-url ${proxy.endpoint}\n`,
  ],
  [{ HighwayLocalEndpoint: proxy.endpoint }, 'see the terminal that runs "npm run local".\n'],
  [{}, "the stack's output LogGroupName names.\n"],
])('a wait that gives up ends with the way to the log: %#', async (more, ending) => {
  holdEvents('log/');
  const names = {
    HighwayInputBucketName: INPUT_BUCKET,
    HighwayOutputBucketName: OUTPUT_BUCKET,
    HighwayRegion: 'eu-west-1',
  };
  using folder = folderWith({
    't/a.in': ONE,
    'cdk-outputs.json': JSON.stringify({ Judge: { ...names, ...more } }),
    credentials: '[judge]\naws_access_key_id = local\naws_secret_access_key = local\n',
  });
  const env = { ...UNSET, AWS_PROFILE: 'judge', AWS_SHARED_CREDENTIALS_FILE: folder.path('credentials') };
  for (const line of ['submit t --out out --prefix log', 'status log/ --wait']) {
    const { code, stderr } = await clientIn(
      folder,
      [...line.split(' '), '--timeout', '1', '--endpoint', proxy.endpoint],
      { env, skipWaits: true },
    );
    const [{ modified }] = await inputs.list('log/');
    const since = new Date(modified).toISOString().replace(/\.\d+/, '');
    expect([code, stderr.replace(since, 'TIME').slice(-ending.length)]).toEqual([1, ending]);
  }
});

test.each([
  ['keys in the environment', {}, false],
  ['that profile', UNSET, true],
])('under AWS_DEFAULT_PROFILE, the way to the log signs as the client did: with %s', async (_, keys, isNamed) => {
  holdEvents('signer/');
  await put('signer/a.in', ONE);
  const Judge = { InputBucketName: INPUT_BUCKET, OutputBucketName: OUTPUT_BUCKET, LogGroupName: 'logs' };
  using folder = folderWith({
    'cdk-outputs.json': JSON.stringify({ Judge }),
    credentials: '[other]\naws_access_key_id = OTHER\naws_secret_access_key = x\n',
  });
  const env = { ...keys, AWS_DEFAULT_PROFILE: 'other', AWS_SHARED_CREDENTIALS_FILE: folder.path('credentials') };
  const args = ['status', 'signer/', '--wait', '--timeout', '1', '--endpoint', proxy.endpoint];
  const [tail] = /aws logs tail .*/.exec((await clientIn(folder, args, { env, skipWaits: true })).stderr);
  expect([tail.includes('--profile other'), proxy.calls[0].signer.startsWith('OTHER/')]).toEqual([isNamed, isNamed]);
});

test('status and retry lead to the log only once an input has waited for longer than its retries take', async () => {
  server.onEvent = () => {};
  const inMinutes = (minutes, work) => {
    vi.setSystemTime(Date.now() + 60_000 * minutes);
    return work().finally(() => vi.useRealTimers());
  };
  await inMinutes(-0.1, () => put('morning/old.in', ONE));
  // The oldest is neither first nor last in the listing.
  for (const name of ['new', 'recent']) await put(`morning/${name}.in`, ONE);
  const outputs = { InputBucketName: INPUT_BUCKET, OutputBucketName: OUTPUT_BUCKET, LogGroupName: 'logs' };
  using folder = folderWith({
    'cdk-outputs.json': JSON.stringify({ Judge: { ...outputs, FunctionName: FUNCTION_NAME } }),
  });
  const ask = (line, minutes) =>
    inMinutes(minutes, () => clientIn(folder, [...line.split(' '), '--endpoint', proxy.endpoint]));
  const [{ modified }] = await inputs.list('morning/old.in');
  for (const line of ['status morning/', 'status morning/ --json', 'retry morning/']) {
    const [soon, morning] = [await ask(line, 8), await ask(line, 8 * 60)];
    expect(soon).toEqual({ code: 0, stdout: morning.stdout, stderr: '' });
    expect([morning.code, morning.stdout.includes('uploaded')]).toEqual([0, false]);
    const since = Date.parse(/\n {2}aws logs tail logs --since (\S+) /.exec(morning.stderr)[1]);
    expect(since).toBe(modified - (modified % 1000));
  }
});

describe('--key', () => {
  const ask = (...args) => client([...args, ...TARGET]);

  test('takes exactly that input, and exits 1 if there is none', async () => {
    holdEvents('k/lost');
    const files = { 'k/a.in': ONE, 'k/a.in.bak': 'bad', 'k/b.input': ONE, 'k/lost': ONE, 'k/lost2': ONE };
    for (const [key, data] of Object.entries(files)) await put(key, data);
    const none = { code: 1, stderr: 'No input in highway2-input has the key "k/b.in".\n' };
    expect(await ask('status', '--key', 'k/a.in', '--wait')).toEqual({
      code: 0,
      stdout: 'solved      k/a.in: k = 5\n1 input: 1 solved\n',
      stderr: expect.not.stringContaining('prefix'),
    });
    for (const command of [['status'], ['status', '--wait'], ['retry']]) {
      expect(await ask(...command, '--key', 'k/b.in')).toMatchObject(none);
    }
    expect(await ask('retry', '--key', 'k/lost')).toMatchObject({
      code: 0,
      stdout: 'queued: k/lost\nQueued 1 of 1 stale or unanswered input\n',
    });
  });

  test.each(['a --key b', '--key a --key b', '--key='])('status %s is a usage error', async (line) => {
    expect((await ask('status', ...line.split(' '))).code).toBe(2);
  });

  test('a prefix that is a key or a folder says what else it takes in, and how to narrow it', async () => {
    for (const key of ['n/a.in', 'n/a.in.bak', 'n/round-1/a.in', 'n/round-10/a.in']) await put(key, ONE);
    const hints = async (...args) => (await ask(...args)).stderr.split('\n').filter((line) => line.includes('prefix'));
    expect(await hints('status', 'n/a.in', '--wait')).toEqual([
      'The prefix "n/a.in" also takes in 1 other input, such as n/a.in.bak. For that input alone, put --key before it.',
    ]);
    expect(await hints('retry', 'n/round-1')).toEqual([
      'The prefix "n/round-1" also takes in 1 other input, such as n/round-10/a.in. For that folder alone, use "n/round-1/".',
    ]);
    for (const prefix of ['n', 'n/round', 'n/round-1/', 'n/a.in.bak'])
      expect(await hints('status', prefix)).toEqual([]);
  });
});

test.each(['status', 'retry'])('a %s that takes a while shows its progress on standard error', async (command) => {
  await put('slow/a.in', ONE);
  await until(() => report('slow/a.in'));
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  proxy.intercept = ({ action }) => void (action === 'GetObject' && vi.advanceTimersByTime(2000));
  const result = await client([command, 'slow/', ...TARGET]).finally(() => vi.useRealTimers());
  expect(result).toMatchObject({ code: 0, stderr: '3 objects listed\n' });
});

test('on a filtered pipeline, all three commands keep below its prefix and to its suffix', async () => {
  const names = { InputBucketName: INPUT_BUCKET, OutputBucketName: OUTPUT_BUCKET, FunctionName: FUNCTION_NAME };
  const Shared = { ...names, InputPrefix: 'our +/', InputSuffix: '.in', LocalEndpoint: proxy.endpoint };
  using folder = folderWith({ 't/a.in': ONE, 't/b.txt': ONE, 'cdk-outputs.json': JSON.stringify({ Shared }) });
  const held = holdEvents('');
  for (const key of ['theirs/x.in', 'our +/r/x.txt', 'our +/r/old.in']) await put(key, ONE);
  await until(() => held.length === 3);
  server.onEvent = deliver;

  expect(await clientIn(folder, ['submit', 't', '--out', 'out', '--prefix', 'r'])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(
      /^failed: t\/b\.txt: not uploaded: .* ends in "\.in" .*\n2 files: 1 solved, 1 failed/,
    ),
    stderr: expect.stringMatching(/^Submitting to s3:\/\/highway2-input\/our \+\/r\/ /),
  });
  expect([count('PutObject'), folder.read('out/a.out')]).toEqual([1, text(solveBytes(ONE))]);
  expect((await clientIn(folder, ['status'])).stdout).toBe(
    'solved      our +/r/a.in: k = 5\nunanswered  our +/r/old.in\n2 inputs: 1 solved, 1 unanswered. Not solved: our +/r/old.in\n',
  );
  expect((await clientIn(folder, ['retry', 'r/'])).stdout).toMatch(/^queued: our \+\/r\/old\.in\nQueued 1 of 1 /);
  for (const key of ['r/a.in', 'our +/r/a.in']) {
    expect((await clientIn(folder, ['status', '--key', key])).stdout).toMatch(/^solved +our \+\/r\/a\.in: .*\n1 input/);
  }
  expect((await clientIn(folder, ['status', '--key', 'r/x.txt'])).code).toBe(1);
  expect((await clientIn(folder, ['status', 'x'])).stderr).toContain('starts with "our +/x" and ends with ".in"');
  expect(proxy.calls.filter(({ bucket, key, prefix }) => bucket && !(prefix ?? key).startsWith('our +/'))).toEqual([]);
});

test('a wrong set-up gets one line that says what to do', async () => {
  expect(await client(['status', ...TARGET], { env: UNSET })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^highway2: no AWS credentials: run "aws configure".*\n$/),
  });
});
