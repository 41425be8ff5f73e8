import { NestedStack, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { expect, test } from 'vitest';
import { Highway2Pipeline } from '../../infra/index.ts';
import { addStack } from '../../infra/stack.ts';
import { findTarget } from '../../src/batch/connect/target.ts';
import { solveBytes } from '../../src/index.ts';
import { folderWith, run } from '../support/command.ts';
import { newApp, synthesize } from '../support/synth.ts';

/** An output's value, with the name of whatever it refers to in place of the reference. */
const textOf = (value) =>
  value.Ref ?? value['Fn::GetAtt']?.join('.') ?? value['Fn::Join']?.[1].map(textOf).join('') ?? value;

const outputsOf = (stack) =>
  Object.fromEntries(
    Object.entries(Template.fromStack(stack).findOutputs('*')).map(([id, { Value }]) => [id, textOf(Value)]),
  );

const inputFilter = { prefix: 'round 1/c++/', suffix: '.in' };

function withNestedPipeline() {
  const top = new Stack(newApp(), 'Top');
  new Highway2Pipeline(new NestedStack(new NestedStack(top, 'Outer'), 'Inner'), 'Judge', { inputFilter });
  return top;
}

test.each([
  ['its own stack', () => addStack(newApp({ inputPrefix: 'round 1/c++/', inputSuffix: '.in' }))],
  ["a user's stack", () => synthesize(() => ({ inputFilter })).stack],
  ['a nested stack', withNestedPipeline],
])("the batch client finds a pipeline in %s from the top-level stack's outputs", (_, makeStack) => {
  using folder = folderWith({ 'outputs.json': JSON.stringify({ Stack: outputsOf(makeStack()) }) });
  expect(findTarget({ outputs: folder.path('outputs.json') })).toMatchObject({
    inputBucket: expect.stringContaining('InputBucket'),
    outputBucket: expect.stringContaining('OutputBucket'),
    functionName: expect.stringMatching(/Solver.*Arn$/),
    region: 'AWS::Region',
    inputPrefix: inputFilter.prefix,
    inputSuffix: inputFilter.suffix,
  });
});

test.each([
  [{}, 'highway2-example.in'],
  [{ inputPrefix: 'tests/', inputSuffix: '.txt' }, 'tests/highway2-example.txt'],
  [{ inputPrefix: "it's $HOME; `id` & \\/" }, "it's $HOME; `id` & \\/highway2-example.in"],
])('with %j the upload command sends a valid input as %s, from any folder', async (context, key) => {
  const { UploadCommand } = outputsOf(addStack(newApp(context)));
  using empty = folderWith();
  const script = `aws() { printf '%s\\n' "$@" >&2; cat; }; ${UploadCommand}`;
  const { stdout, stderr } = await run('sh', ['-c', script], { cwd: empty.cwd });
  expect(stderr).toBe(`s3\ncp\n-\ns3://InputBucket3BF8630A/${key}\n`);
  expect(Buffer.from(solveBytes(Buffer.from(stdout))).toString()).toMatch(/^2\n/);
});

test('the upload command can be copied out of the outputs file as it stands', () => {
  const { UploadCommand } = outputsOf(addStack(newApp({ inputPrefix: 'round 1/' })));
  expect(JSON.stringify(UploadCommand)).toBe(`"${UploadCommand}"`);
});
