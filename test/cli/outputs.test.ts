import { expect, test } from 'vitest';
import { folderWith, run } from '../support/command.ts';
import { inProcess } from '../support/in-process.ts';

const NAMES = {
  InputBucketName: 'in',
  OutputBucketName: 'out',
  FailureQueueUrl: 'https://queue/1',
  InputPrefix: 'a\u00a0b/',
};
const inConstruct = Object.fromEntries(
  Object.entries(NAMES).map(([name, value]) => [`Highway2${name}C2D929DD`, value]),
);
const fileOf = (stacks) => JSON.stringify(stacks);
const OTHER = { InputBucketName: 'other-in', OutputBucketName: 'other-out' };

test.each([NAMES, inConstruct])('prints a value alone and exactly, or lists them all: %#', async (outputs) => {
  using folder = folderWith({ 'cdk-outputs.json': fileOf({ Judge: { ...outputs, Theirs: 'x' } }) });
  for (const [name, value] of Object.entries(NAMES)) {
    expect(await inProcess(['outputs', name], folder)).toEqual({ code: 0, stdout: `${value}\n`, stderr: '' });
  }
  expect((await inProcess(['outputs'], folder)).stdout).toBe(
    'InputBucketName = in\nOutputBucketName = out\nFailureQueueUrl = https://queue/1\nInputPrefix = a\\u{a0}b/\n',
  );
});

test.each(['Bucket', 'constructor', ''])('answers the unknown name "%s" with the known ones', async (name) => {
  using folder = folderWith({ 'cdk-outputs.json': fileOf({ Judge: OTHER }) });
  expect(await inProcess(['outputs', name], folder)).toEqual({
    code: 1,
    stdout: '',
    stderr: `highway2: Judge of cdk-outputs.json has no output "${name}"; use InputBucketName, OutputBucketName\n`,
  });
});

test('chooses the default file before any other, and says so if that hides the local pipeline', async () => {
  using folder = folderWith({
    'beta-outputs.json': fileOf({ Beta: OTHER, Gamma: { ...OTHER, InputBucketName: 'gamma' } }),
    'cdk-outputs.json': fileOf({ Highway2: NAMES }),
    'local-outputs.json': fileOf({ Local: OTHER }),
  });
  const ask = (...flags) => inProcess(['outputs', 'InputBucketName', ...flags], folder);
  expect(await ask()).toMatchObject({
    stdout: 'in\n',
    stderr: expect.stringContaining('--outputs local-outputs.json'),
  });
  expect(await ask('--outputs', 'beta-outputs.json')).toMatchObject({ code: 1, stdout: '' });
  expect(await ask('--outputs', 'beta-outputs.json', '--stack', 'Gamma')).toEqual({
    code: 0,
    stdout: 'gamma\n',
    stderr: '',
  });
});

test.each(['outputs', 'status'])('with no file, %s offers the command that fetches one', async (command) => {
  using folder = folderWith();
  expect(await inProcess([command], folder)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/no pipeline found.*aws cloudformation describe-stacks .* > cdk-outputs.json\n$/),
  });
  folder.write('cdk-outputs.json', '');
  expect((await inProcess([command], folder)).stderr).toContain('cdk-outputs.json: it is empty');
});

test('the command that fetches a file leaves none if describe-stacks is denied', async () => {
  using folder = folderWith();
  const [, offered] = /run: (.*)/.exec((await inProcess(['outputs'], folder)).stderr);
  const paste = (aws) => run('bash', ['-c', `aws() { ${aws}; }; ${offered}`], { cwd: folder.cwd });
  expect([(await paste('return 254')).code, folder.list('.')]).toEqual([254, []]);
  const Stacks = [{ StackName: 'Highway2', Outputs: [{ OutputKey: 'InputBucketName', OutputValue: 'in' }] }];
  await paste(`echo '${JSON.stringify({ Stacks })}'`);
  expect((await inProcess(['outputs', 'InputBucketName'], folder)).stdout).toBe('in\n');
});
