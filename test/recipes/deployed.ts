/** The recipes that deploy and remove, on moto. The first step to run cuts this process off from all else. */
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../infra/local/script.ts';
import { findPython, startMoto } from '../deploy/moto.ts';
import { textOf } from '../support/manual.ts';
import { checkout, environment, home, paste, pasteAndAnswer, recipes } from './terminal.ts';

const OUTPUTS_FILE = 'cdk-outputs.json';
const BOOTSTRAP_VERSION = '--name /cdk-bootstrap/hnb659fds/version';

export const python = findPython();
let started: Promise<void> | undefined;

const agree = () => 'y';
const declineToDestroy = (question: string) => (/delete/i.test(question) ? 'n' : 'y');
const aws = (args: string) => paste(`aws ${args}`, environment(process.env));

/** Returns the exit code, and what was on the screen. */
async function type(text: string, reply, { cwd = checkout.cwd, names = {} } = {}) {
  started ??= startMoto(python, home.cwd, home.path('moto.log'));
  await started;
  return pasteAndAnswer(
    text,
    { python: python.executable, env: environment({ ...process.env, ...names }), cwd },
    reply,
  );
}

async function succeed(text: string, options = {}): Promise<string> {
  const { code, screen } = await type(text, agree, options);
  assert.equal(code, 0, `${text}\nexited with ${code}:\n${screen}`);
  return screen;
}

/** The variables that the manual has its reader set from the outputs file. */
function namesIn(cwd: string) {
  const [outputs] = Object.values(JSON.parse(readFileSync(join(cwd, OUTPUTS_FILE), 'utf8')));
  const output = (name: string) => Object.entries(outputs).find(([id]) => id.includes(name))[1];
  return {
    IN: output('InputBucketName'),
    OUT: output('OutputBucketName'),
    FUNCTION: output('FunctionName'),
    LOGS: output('LogGroupName'),
    QUEUE: output('FailureQueueUrl'),
  };
}

const versionsIn = (bucket: string) =>
  aws(`s3api list-object-versions --bucket ${bucket} --query '[Versions, DeleteMarkers][].[Key, VersionId]'`);

/** A stack in use: its buckets hold answers, and an input has an old version. */
async function deployWithPast(flags = '') {
  await succeed(`npx cdk bootstrap && npx cdk deploy ${flags}`);
  const names = namesIn(checkout.cwd);
  // moto does not take this from the template.
  for (const bucket of [names.IN, names.OUT]) {
    await aws(`s3api put-bucket-versioning --bucket ${bucket} --versioning-configuration Status=Enabled`);
  }
  for (const name of ['staircase', 'example-1']) await aws(`s3 cp test/cases/${name}.in s3://${names.IN}/a.in`);
  const contents = async () => [await versionsIn(names.IN), await versionsIn(names.OUT)];
  const before = await contents();
  assert.match(before[1], /a\.out/);
  const expectUntouched = async () => {
    assert.deepEqual(await contents(), before);
    assert.deepEqual(namesIn(checkout.cwd), names);
  };
  return { names, expectUntouched };
}

const removals = () => recipes('docs/deploying.md', 'Remove');

export const DEPLOYED_STEPS = {
  async 'the blocks that deploy give a pipeline that answers, and whose log and queue can be read'() {
    await succeed(recipes('README.md', 'highway2', 'cdk deploy')[0]);
    rmSync(checkout.path('answers'), { recursive: true, force: true });
    const [recipe] = recipes('docs/deploying.md', 'Deploying');
    // The copy shares this checkout's packages.
    assert.doesNotMatch(recipe, /npm (ci|install)/);
    await succeed(recipe);
    assert.equal(checkout.read('answers/staircase.out'), checkout.read('test/cases/staircase.out'));

    checkout.write('a.in', checkout.read('test/cases/example-2.in'));
    assert.match(await succeed(recipes('README.md', 'highway2', 's3 cp')[0]), /1 solved\r\n.*3\r\n$/);

    const names = namesIn(checkout.cwd);
    await aws(`sqs send-message --queue-url ${names.QUEUE} --message-body lost`);
    await succeed(recipes('docs/monitoring.md', 'When an alarm fires', 'logs tail')[0], { names });
    assert.equal(JSON.parse(checkout.read('failed.json')).Messages[0].Body, 'lost');
  },

  async "with the function's write denied, the last line of submit shows the job's line, which names the output bucket"() {
    await succeed('npx cdk bootstrap && npx cdk deploy');
    const { OUT, LOGS, FUNCTION } = namesIn(checkout.cwd);
    const role = await aws(`lambda get-function-configuration --function-name ${FUNCTION} --query Role --output text`);
    const policy = `--role-name ${role.trim().split('/').at(-1)} --policy-name NoWrites`;
    const Statement = [{ Effect: 'Deny', Action: 's3:PutObject', Resource: '*' }];
    await aws(
      `iam put-role-policy ${policy} --policy-document '${JSON.stringify({ Version: '2012-10-17', Statement })}'`,
    );
    const submit = 'npx highway2 submit test/cases/staircase.in --out denied --prefix denied --timeout 2 2>&1';
    const said = await paste(submit, environment(process.env), 1).finally(() =>
      aws(`iam delete-role-policy ${policy}`),
    );
    const last = said.trimEnd().split('\n').at(-1);
    assert.ok(last.startsWith(`  aws logs tail ${LOGS} `), said);
    const log = await paste(last, environment(process.env));
    assert.ok(log.includes(`[PutObject s3://${OUT}/denied/staircase.out]`), log);
  },

  async 'removing stops if its deployment fails'() {
    const { names, expectUntouched } = await deployWithPast();
    const version = await aws(`ssm get-parameter ${BOOTSTRAP_VERSION} --query Parameter.Value --output text`);
    const setVersion = (value: string) => aws(`ssm put-parameter ${BOOTSTRAP_VERSION} --overwrite --value ${value}`);
    await setVersion('1');
    const { code, screen } = await type(removals()[0], agree, { names }).finally(() => setVersion(version));
    assert.match(screen, /requires bootstrap stack version/);
    assert.notEqual(code, 0);
    assert.doesNotMatch(screen, /Are you sure you want to delete/);
    await expectUntouched();
  },

  async 'removing deletes nothing if cdk destroy is declined'() {
    const { names, expectUntouched } = await deployWithPast();
    // From the last, so that a later block meets the stack as it was deployed.
    for (const recipe of removals().toReversed()) {
      const { code, screen } = await type(recipe, declineToDestroy, { names });
      assert.match(screen, /Deletion cancelled/);
      await expectUntouched();
      assert.notEqual(code, 0);
    }
  },

  async 'removing, with every -c repeated, leaves no stack, bucket, log group or outputs file'() {
    assert.match(textOf('docs/deploying.md', 'Remove'), /every `-c`/);
    const flags = '-c stackName=Contest';
    const { names } = await deployWithPast(flags);
    const [recipe, ...others] = removals();
    assert.deepEqual(others, []);
    await succeed(recipe.replace(/cdk (deploy|destroy)/g, `$& ${flags}`));
    const left = [
      await aws('s3 ls'),
      await aws('logs describe-log-groups'),
      await aws('cloudformation list-stacks --stack-status-filter CREATE_COMPLETE UPDATE_COMPLETE'),
    ].join();
    assert.match(left, /CDKToolkit/);
    for (const name of [names.IN, names.OUT, names.LOGS, '"Contest"'])
      assert.ok(!left.includes(name), `${name} is left`);
    assert.ok(!existsSync(checkout.path(OUTPUTS_FILE)));
  },

  async 'removing never touches a bucket that was passed in'() {
    const cwd = home.path('own-app');
    const rehearsal = { stackName: 'Own', bucket: 'team-data', props: { removalPolicy: 'destroy' } };
    const app = `node ${JSON.stringify(join(ROOT, 'test/deploy/own-app.ts'))}`;
    mkdirSync(cwd);
    symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
    const context = { rehearsal: JSON.stringify(rehearsal) };
    home.write('own-app/cdk.json', JSON.stringify({ app, context, outputsFile: OUTPUTS_FILE }));
    await succeed('aws s3 mb s3://team-data && aws s3 cp cdk.json s3://team-data/theirs.json', { cwd });
    const before = await versionsIn('team-data');
    for (const recipe of removals()) {
      await succeed('npx cdk bootstrap && npx cdk deploy', { cwd });
      await succeed(recipe, { cwd, names: namesIn(cwd) });
      assert.equal(await versionsIn('team-data'), before);
    }
  },
};
