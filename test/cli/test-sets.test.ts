/** A published package, through each command that takes one. */
import { open } from 'node:fs/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { INPUT_BUCKET, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { startPipeline } from '../../infra/local/pipeline.ts';
import { PACKERS, zipOf } from '../support/archives.ts';
import { bucketsOf } from '../support/buckets.ts';
import { CLI, folderWith, localScript, run, start, until } from '../support/command.ts';
import { inProcess } from '../support/in-process.ts';
import { GZIPPED_IN, IN, OUT, TEST_SETS } from '../support/test-sets.ts';

const { server, solver, close } = await startPipeline();
const { put, report, inputs } = bucketsOf(server);
afterAll(close);

const TARGET = ['--input-bucket', INPUT_BUCKET, '--output-bucket', OUTPUT_BUCKET, '--endpoint', server.target.endpoint];
const FILES = { ...TEST_SETS.sinol, ...TEST_SETS.macOS, 'in/aut2a.in.gz': GZIPPED_IN };
const PACKAGE = await zipOf(FILES);
const INPUTS = ['in/aut1a.in', 'in/aut2a.in.gz', 't/1.in'];

function expectAnswers(folder) {
  const answers = folder.list('out').filter((name) => !name.endsWith('.report.json'));
  expect(answers).toEqual(['in/aut1a.out', 'in/aut2a.in.gz.ans', 't/1.out']);
  expect(answers.map((name) => folder.read(`out/${name}`))).toEqual([OUT, OUT, OUT]);
}

describe('a zipped package gets an answer for each test, and exit 0', () => {
  const solved = { code: 0, stderr: expect.stringContaining('Left out 9 files;') };

  test('from solve --out', async () => {
    using folder = folderWith({ 'aut.zip': PACKAGE });
    expect(await inProcess(['solve', 'aut.zip', '--out', 'out'], folder)).toMatchObject(solved);
    expectAnswers(folder);
  });

  test('from submit, which uploads the inputs alone', async () => {
    using folder = folderWith({ 'aut.zip': PACKAGE });
    const args = ['submit', 'aut.zip', '--out', 'out', '--prefix', 'zip', ...TARGET];
    expect(await inProcess(args, folder)).toMatchObject(solved);
    expectAnswers(folder);
    expect((await inputs.list('zip/')).map(({ key }) => key)).toEqual(INPUTS.map((name) => `zip/${name}`));
  });
});

test('validate takes the same files', async () => {
  using folder = folderWith({ 'aut.zip': PACKAGE });
  const { code, stdout } = await inProcess(['validate', 'aut.zip'], folder);
  expect([code, stdout.trim().split('\n').sort()]).toEqual([0, INPUTS.map((name) => `aut.zip/${name}: valid`)]);
});

test.each(['solve', 'submit', 'validate'])('%s --dry-run gives each reason, and writes nothing', async (command) => {
  using folder = folderWith({ 't/1.in': IN, 't/1.sol': OUT, 't/2.in': '', 't/.git/x': '', 't/a.cpp': '' });
  const out = command === 'validate' ? [] : ['--out', 'out'];
  expect(await inProcess([command, 't', '--dry-run', '--exclude', '2.*', ...out], folder)).toEqual({
    code: 0,
    stderr: '',
    stdout: `leave  t/.git/: hidden, or left by the system
take   t/1.in: starts like an input
leave  t/1.sol: an answer
leave  t/2.in: matches --exclude
leave  t/a.cpp: no input, and not named like a test
Would take 1 file, and leave out 3 files and 1 folder
`,
  });
  expect(folder.list('.')).toHaveLength(5);
});

test.each(['solve pipe --out out', 'test pipe -- cat'])('Ctrl-C ends %s while it waits for the pipe', async (line) => {
  using folder = folderWith();
  await run('mkfifo', [folder.path('pipe')]);
  const { child, done } = start(process.execPath, [CLI, ...line.split(' ')], { cwd: folder.cwd });
  // This returns once the command has opened the other end.
  await using _writer = await open(folder.path('pipe'), 'w');
  child.kill('SIGINT');
  await done;
  expect(child.signalCode).toBe('SIGINT');
});

test.each([
  ['submit', (args, { cwd }) => inProcess(['submit', ...args, '--prefix', 'part', ...TARGET], { cwd })],
  ['npm start', (args, { cwd }) => localScript('start', args, cwd).done],
])('%s gives an answer for each test of a package, and fails for the archive in it', async (_, call) => {
  using folder = folderWith({ 'aut.zip': await zipOf({ ...FILES, 'secret.7z': '7z' }) });
  const { code, stderr } = await call(['aut.zip', '--out', 'out'], folder);
  expect([code, stderr]).toEqual([1, expect.stringContaining('--exclude aut.zip/secret.7z')]);
  expectAnswers(folder);
});

test('solve says what to type for a folder or an archive, and refuses a bucket for --out', async () => {
  using folder = folderWith({ 't/1.in': IN, 'aut.zip': PACKAGE });
  for (const path of ['t', 'aut.zip']) {
    const stderr = expect.stringContaining(`"highway2 solve ${path} --out answers"`);
    expect(await inProcess(['solve', path], folder)).toMatchObject({ code: 1, stderr });
  }
  for (const command of [
    ['solve', 't', '--out'],
    ['submit', 't', '--out'],
    ['gen', '--suite'],
  ]) {
    expect((await inProcess([...command, 's3://b/x'], folder)).code).toBe(2);
  }
  expect(folder.list('.')).toHaveLength(2);
});

test("solve's advice for a folder works when it is pasted, whatever the folder is called", async () => {
  using folder = folderWith({ "-it's $mine/1.in": IN });
  const { stderr } = await inProcess(['solve', '--', "-it's $mine"], folder);
  const pasted = /with "highway2 (.*)"$/m.exec(stderr)[1];
  await run('sh', ['-c', `"$0" "$1" ${pasted}`, process.execPath, CLI], { cwd: folder.cwd });
  expect(folder.read('answers/1.out')).toBe(OUT);
});

test.each(Object.entries(PACKERS))('a %s in the bucket is rejected with a pointer to submit', async (kind, pack) => {
  await put(`straight/set.${kind}`, await pack({ '1.in': IN }));
  await until(() => report(`straight/set.${kind}`));
  expect((await report(`straight/set.${kind}`)).error).toMatchObject({
    code: 'not-text',
    message: expect.stringMatching(/archive.*highway2 submit/),
  });
});

test('a pipeline that does not answer leaves a right answer where it is', async () => {
  using folder = folderWith({ 't/1.in': IN, 't/1.out': OUT.replaceAll('\n', '\r\n') });
  server.onEvent = () => {};
  const { code } = await inProcess(
    ['submit', 't', '--out', 't', '--prefix', 'mute', '--timeout', '1', ...TARGET],
    folder,
  );
  server.onEvent = (event) => solver.enqueue(event);
  expect([code, folder.list('t')]).toEqual([1, ['1.in', '1.out']]);
});
