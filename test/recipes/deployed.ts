/** The recipes that deploy and remove, on moto. The first step to run cuts this process off from all else. */
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../infra/local/script.ts';
import { quoteForShell } from '../../src/base/shell.ts';
import { eventFor } from '../../src/pipeline/keys.ts';
import { findPython, startMoto } from '../deploy/moto.ts';
import { codeBlocks, codeSpans } from '../support/manual.ts';
import { recipes } from './blocks.ts';
import { checkout, cleanCheckout, cloneInto, home, publishRelease } from './checkout.ts';
import { environment, paste, pasteAndAnswer } from './terminal.ts';

const [DEPLOYING, MONITORING] = ['docs/deploying.md', 'docs/monitoring.md'];
const BOOTSTRAP_VERSION = '--name /cdk-bootstrap/hnb659fds/version';
const ANSWER = checkout.read('test/cases/example-1.out');

export const python = findPython();
let started: Promise<void> | undefined;

const onMoto = () => environment({ ...process.env, no_proxy: '127.0.0.1' });
const agree = () => 'y';

/** With no terminal, so that nothing but the command's own output is returned. */
const quietly = (text: string, options = {}) => paste(text, { env: onMoto(), ...options });
const aws = async (args: string) => (await quietly(`aws ${args}`)).trim();

/** Returns the exit code, and what was on the screen. */
async function type(text: string, reply, cwd = checkout.cwd) {
  started ??= startMoto(python, home.cwd, home.path('moto.log'));
  await started;
  return pasteAndAnswer(text, { python: python.executable, env: onMoto(), cwd }, reply);
}

async function succeed(text: string, cwd = checkout.cwd): Promise<string> {
  const { code, screen } = await type(text, agree, cwd);
  assert.equal(code, 0, `${text}\nexited with ${code}:\n${screen}`);
  return screen;
}

const outputsIn = (file = 'cdk-outputs.json') => Object.values(JSON.parse(checkout.read(file)))[0];
const templateOf = async (stack: string) =>
  JSON.parse(await aws(`cloudformation get-template --stack-name ${stack} --query TemplateBody`));
const propertiesIn = ({ Resources }, type: string) =>
  Object.values(Resources).flatMap(({ Type, Properties }) => (Type === type ? Properties : []));
const solver = async () =>
  propertiesIn(await templateOf('Highway2'), 'AWS::Lambda::Function').find(({ LoggingConfig }) => LoggingConfig);
const versionsIn = (bucket: string) =>
  aws(`s3api list-object-versions --bucket ${bucket} --query '[Versions, DeleteMarkers][].[Key, VersionId]'`);

/** The first stack's outputs file, and every version in its buckets. */
async function contents() {
  const outputs = outputsIn();
  return [outputs, await versionsIn(outputs.InputBucketName), await versionsIn(outputs.OutputBucketName)];
}

async function expectAlarmsToNotify(stack: string): Promise<void> {
  const { alarmTopicArn } = JSON.parse(checkout.read('cdk.context.json'));
  const actions = propertiesIn(await templateOf(stack), 'AWS::CloudWatch::Alarm').map(
    ({ AlarmActions }) => AlarmActions,
  );
  assert.deepEqual(actions, [[alarmTopicArn], [alarmTopicArn]]);
}

async function expectRemoved(stack: string, file: string, outputs): Promise<void> {
  const left = [
    await aws('s3 ls'),
    await aws('logs describe-log-groups'),
    await aws('cloudformation list-stacks --stack-status-filter CREATE_COMPLETE UPDATE_COMPLETE'),
  ].join();
  assert.match(left, /CDKToolkit/);
  for (const name of [outputs.InputBucketName, outputs.OutputBucketName, outputs.LogGroupName, `"${stack}"`]) {
    assert.ok(!left.includes(name), `${name} is left`);
  }
  assert.ok(!existsSync(checkout.path(file)));
}

/** A folder outside the checkout, in which the package is installed. */
function projectWithPackage(name: string): string {
  const modules = home.path(`${name}/node_modules`);
  mkdirSync(join(modules, '.bin'), { recursive: true });
  home.write(`${name}/package.json`, '{ "type": "module" }');
  for (const entry of readdirSync(join(ROOT, 'node_modules')).filter((entry) => !entry.startsWith('.'))) {
    symlinkSync(join(ROOT, 'node_modules', entry), join(modules, entry));
  }
  symlinkSync(checkout.cwd, join(modules, 'highway2'));
  symlinkSync('../highway2/dist/cli.js', join(modules, '.bin/highway2'));
  symlinkSync('../aws-cdk/bin/cdk', join(modules, '.bin/cdk'));
  home.write(`${name}/test/cases/example-1.in`, checkout.read('test/cases/example-1.in'));
  return home.path(name);
}

const uploadRecipe = () => recipes('README.md', 'highway2', 's3 cp')[0];
const removal = () => recipes(DEPLOYING, 'Remove')[0];

/** Pastes the block that removes a stack, and gives `answer` to the one question that it may ask. */
async function remove(answer: string, { block = removal(), cwd = checkout.cwd } = {}) {
  const questions = [];
  const result = await type(block, (question) => (questions.push(question) === 1 ? answer : 'n'), cwd);
  assert.equal(questions.length, 1, result.screen);
  return result;
}

async function expectRemovalOf(stack: string, cwd = checkout.cwd): Promise<void> {
  const { code, screen } = await remove(stack, { cwd });
  assert.equal(code, 0, screen);
}

/** In a user's order. Each step needs those before it, so the word `moto` chooses them all. */
const STEPS = {
  async 'deploy, and get answers'() {
    cleanCheckout();
    const screen = await succeed(recipes('README.md', 'highway2', 'cdk deploy')[0]);
    assert.ok(screen.includes(codeBlocks(DEPLOYING, 'text', 'Settings')[0]), screen);
    const { InputBucketName, OutputBucketName } = outputsIn();
    // moto does not take this from the template.
    for (const bucket of [InputBucketName, OutputBucketName]) {
      await aws(`s3api put-bucket-versioning --bucket ${bucket} --versioning-configuration Status=Enabled`);
    }
    await aws(`s3 cp test/cases/staircase.in s3://${InputBucketName}/a.in`);
    assert.ok((await quietly(uploadRecipe())).endsWith(ANSWER));
    await succeed(recipes(DEPLOYING, 'Deploying')[0]);
    assert.equal(checkout.read('answers/staircase.out'), checkout.read('test/cases/staircase.out'));
  },

  async 'one clone sets the topic and commits its settings, and a second clone deploys and gets an answer'() {
    const settings = [DEPLOYING, MONITORING].map((page) => JSON.parse(codeBlocks(page, 'json')[0]));
    checkout.write('cdk.context.json', JSON.stringify(Object.assign({}, ...settings)));
    await succeed(recipes(MONITORING, 'Be told when a job fails')[0]);
    await expectAlarmsToNotify('Highway2');
    await succeed(recipes(DEPLOYING, 'As a team')[0]);

    const cwd = cloneInto(home.path('second-clone'));
    const screen = await succeed('npx cdk deploy', cwd);
    assert.match(screen, /Stack Highway2, with memorySize=1024, timeoutSeconds=180, alarmTopicArn=arn:/);
    assert.doesNotMatch(screen, /notify nobody/);
    await expectAlarmsToNotify('Highway2');
    assert.equal((await solver()).MemorySize, 1024);
    const upload = uploadRecipe().replace('example-1', 'lane-change');
    assert.ok((await quietly(upload, { cwd })).endsWith(await quietly('npx highway2 solve test/cases/lane-change.in')));
  },

  async 'an update keeps the settings, also those in a commit that was not pushed'() {
    checkout.write('cdk.context.json', checkout.read('cdk.context.json').replace('180', '200'));
    await quietly('git commit --all --message Longer');
    const [before, { Code }] = [await contents(), await solver()];
    publishRelease();
    await succeed(recipes(DEPLOYING, 'Update')[0]);
    const updated = await solver();
    assert.notDeepEqual(updated.Code, Code);
    assert.deepEqual([updated.MemorySize, updated.Timeout], [1024, 200]);
    await expectAlarmsToNotify('Highway2');
    assert.deepEqual(await contents(), before);
  },

  async 'add a second stack, upload to each, and remove the second, but nothing with a mistyped key'() {
    const before = [await contents(), await templateOf('Highway2')];
    await succeed(recipes(DEPLOYING, 'A second stack')[0]);
    await expectAlarmsToNotify('Beta');
    assert.deepEqual([await contents(), await templateOf('Highway2')], before);
    const beta = outputsIn('beta-outputs.json');
    const inBeta = await versionsIn(beta.InputBucketName);
    assert.match(inBeta, /staircase\.in/);

    assert.ok((await quietly(uploadRecipe())).endsWith(ANSWER));
    assert.equal(await versionsIn(beta.InputBucketName), inBeta);
    const uploaded = await contents();
    assert.notDeepEqual(uploaded, before[0]);

    const mistyped = await remove('Beta', { block: removal().replaceAll('stackName', 'stackname') });
    assert.match(mistyped.screen, /no such setting: stackname\. The settings are .*stackName/);
    assert.notEqual(mistyped.code, 0);
    const declined = await type('npx cdk destroy Beta -c stackName=Beta', () => 'n');
    assert.match(declined.screen, /Are you sure you want to delete: Beta/);
    assert.deepEqual([await contents(), await templateOf('Highway2')], [uploaded, before[1]]);
    assert.equal(await versionsIn(beta.InputBucketName), inBeta);

    await expectRemovalOf('Beta');
    await expectRemoved('Beta', 'beta-outputs.json', beta);
    assert.deepEqual([await contents(), await templateOf('Highway2')], [uploaded, before[1]]);
  },

  async 'a colleague with no checkout finds the pipeline, by the message and by the page, and keeps the file if denied'() {
    const cwd = projectWithPackage('colleague');
    const message = await quietly('npx highway2 status', { cwd, expected: 1 });
    await quietly(/run: (.*)/.exec(message)[1], { cwd });
    assert.equal(await quietly('npx highway2 outputs InputBucketName', { cwd }), `${outputsIn().InputBucketName}\n`);
    rmSync(join(cwd, 'cdk-outputs.json'));
    const [recipe] = recipes('docs/permissions.md');
    assert.match(await quietly(recipe, { cwd }), /5 inputs: 5 solved/);

    const fetched = home.read('colleague/cdk-outputs.json');
    await aws('iam create-user --user-name colleague');
    const { AccessKey } = JSON.parse(await aws('iam create-access-key --user-name colleague'));
    const keys = { AWS_ACCESS_KEY_ID: AccessKey.AccessKeyId, AWS_SECRET_ACCESS_KEY: AccessKey.SecretAccessKey };
    assert.match(await quietly(recipe, { cwd, env: { ...onMoto(), ...keys }, expected: 254 }), /AccessDenied/);
    assert.equal(home.read('colleague/cdk-outputs.json'), fetched);
  },

  async 'a job is denied its write, and monitoring.md leads from the alarm to the cause and to the answer'() {
    const { InputBucketName, OutputBucketName, FunctionName, FailureQueueUrl } = outputsIn();
    const role = await aws(
      `lambda get-function-configuration --function-name ${FunctionName} --query Role --output text`,
    );
    const policy = `--role-name ${role.split('/').at(-1)} --policy-name NoWrites`;
    const denial = { Version: '2012-10-17', Statement: [{ Effect: 'Deny', Action: 's3:PutObject', Resource: '*' }] };
    await aws(`iam put-role-policy ${policy} --policy-document '${JSON.stringify(denial)}'`);
    const names = ['a', "b c+ż'$(x)"];
    for (const name of names) checkout.write(`tests/${name}.in`, checkout.read('test/cases/example-1.in'));
    const submit = 'npx highway2 submit tests --out denied --prefix round-1 --timeout 2';
    const printedCommand = (await quietly(submit, { expected: 1 })).trimEnd().split('\n').at(-1);
    // moto has no destinations, so this stands for what Lambda sends after the third attempt.
    const sendFailure = (key: string) => {
      const failure = JSON.stringify({ requestPayload: eventFor(InputBucketName, key) });
      return aws(`sqs send-message --queue-url ${FailureQueueUrl} --message-body ${quoteForShell(failure)}`);
    };
    for (const name of names) await sendFailure(`round-1/${name}.in`);

    const [status, tail, repair] = recipes(MONITORING, 'When an alarm fires');
    assert.match(await quietly(status), /^unanswered +round-1\/a\.in/m);
    for (const command of [printedCommand, tail]) {
      const log = await quietly(command);
      assert.ok(log.includes(`[PutObject s3://${OutputBucketName}/round-1/a.out]`), log);
      assert.doesNotMatch(log, /"solved"/);
    }
    // However slow this machine is, a fetched event stays hidden until the queue is purged.
    await aws(`sqs set-queue-attributes --queue-url ${FailureQueueUrl} --attributes VisibilityTimeout=3600`);
    const [rerun] = recipes(MONITORING, 'Run a failed job on your machine');
    const reruns = (await quietly(rerun)) + (await quietly(rerun));
    for (const name of names) assert.ok(reruns.includes(`round-1/${name}.out\n${ANSWER}`), reruns);
    await sendFailure('../package.json');
    assert.match(await quietly(rerun, { expected: 1 }), /^The key .* could lead out of the folder\.\n$/);

    await aws(`iam delete-role-policy ${policy}`);
    assert.match(await quietly(repair), /7 inputs: 7 solved/);
    const counts = 'ApproximateNumberOfMessages ApproximateNumberOfMessagesNotVisible';
    const queue = await aws(`sqs get-queue-attributes --queue-url ${FailureQueueUrl} --attribute-names ${counts}`);
    assert.deepEqual(Object.values(JSON.parse(queue).Attributes), ['0', '0']);
  },

  async 'removing stops if its deployment fails'() {
    const before = await contents();
    const version = await aws(`ssm get-parameter ${BOOTSTRAP_VERSION} --query Parameter.Value --output text`);
    const setVersion = (value: string) => aws(`ssm put-parameter ${BOOTSTRAP_VERSION} --overwrite --value ${value}`);
    await setVersion('1');
    const { code, screen } = await remove('Highway2').finally(() => setVersion(version));
    assert.match(screen, /requires bootstrap stack version/);
    assert.notEqual(code, 0);
    assert.doesNotMatch(screen, /destroying/);
    assert.deepEqual(await contents(), before);
  },

  async 'removing leaves no stack, bucket, log group or outputs file'() {
    const outputs = outputsIn();
    await expectRemovalOf('Highway2');
    await expectRemoved('Highway2', 'cdk-outputs.json', outputs);
  },

  async "own-app.md's app answers the README's upload, and removing it never touches the bucket that was passed in"() {
    const cwd = projectWithPackage('own-app');
    const [app] = codeBlocks('docs/own-app.md', 'ts');
    home.write('own-app/app.ts', app);
    home.write('own-app/cdk.json', '{ "app": "node app.ts", "context": { "ourOwnKey": 1 } }');
    await aws('s3 mb s3://my-contest-tests');
    const screen = await succeed(recipes('docs/own-app.md')[0], cwd);
    assert.match(screen, /\bInputBucketName = my-contest-tests$/m);
    assert.doesNotMatch(screen, /memorySize|notify nobody/);
    assert.ok((await quietly(uploadRecipe(), { cwd })).endsWith(ANSWER));

    const before = await versionsIn('my-contest-tests');
    home.write('own-app/app.ts', app.replace('inputBucket:', "removalPolicy: 'destroy', $&"));
    await expectRemovalOf('Judge', cwd);
    assert.equal(await versionsIn('my-contest-tests'), before);
    assert.doesNotMatch(await aws('s3 ls'), /outputbucket/);
  },

  async 'a declined removal changes nothing, so a plain destroy after it keeps both buckets'() {
    await succeed('npx cdk deploy');
    await quietly(uploadRecipe());
    const state = async () => [await aws('cloudformation describe-stacks'), await templateOf('Highway2')];
    const [before, data] = [await state(), await contents()];
    for (const answer of ['', 'n', 'CDKToolkit']) assert.notEqual((await remove(answer)).code, 0, answer);
    assert.deepEqual(await state(), before);

    assert.doesNotMatch(await succeed('npx cdk destroy'), /deletes its buckets/);
    assert.doesNotMatch(await aws('cloudformation describe-stacks'), /"Highway2"/);
    assert.match(data.join(), /a\.in.*a\.out/s);
    assert.deepEqual(await contents(), data);
  },

  async 'what a plain destroy has kept is listed, and its log group can be deleted'() {
    const { InputBucketName, OutputBucketName, LogGroupName } = outputsIn();
    const [recipe] = recipes(DEPLOYING, 'After a plain destroy');
    const listed = async () => (await quietly(recipe)).match(/^\S+/gm).sort();
    assert.deepEqual(await listed(), [InputBucketName, OutputBucketName, LogGroupName].sort());
    const deletion = codeSpans(DEPLOYING, 'After a plain destroy').find((span) => span.includes('delete-log-group'));
    await quietly(deletion.replace('NAME', LogGroupName));
    assert.deepEqual(await listed(), [InputBucketName, OutputBucketName].sort());
  },
};

export const DEPLOYED_STEPS = Object.fromEntries(
  Object.entries(STEPS).map(([name, step]) => [`on moto: ${name}`, step]),
);
