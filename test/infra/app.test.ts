/** The settings of the project's own app, under the real `cdk` command. */
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import config from '../../cdk.json' with { type: 'json' };
import { ROOT } from '../../infra/local/script.ts';
import { refuseUnusedKeys } from '../../infra/settings.ts';
import { folderWith, run } from '../support/command.ts';

const TOPIC = 'arn:aws:sns:us-east-1:111122223333:alerts';

/** In a copy of the checkout that has `files`. `lines` are those on standard error. */
async function synth(files, ...args) {
  using copy = folderWith();
  for (const [name, json] of Object.entries({ ...files, 'cdk.json': { ...config, ...files['cdk.json'] } })) {
    copy.write(name, JSON.stringify(json));
  }
  for (const name of ['src', 'infra', 'package.json', 'dist/lambda.zip']) {
    cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  }
  symlinkSync(join(ROOT, 'node_modules'), copy.path('node_modules'));
  const cdk = [join(ROOT, 'node_modules/aws-cdk/bin/cdk'), 'synth', '--strict', '--json', '--app', 'node infra/app.ts'];
  const offline = ['--no-notices', '--no-lookups', '--no-version-reporting'];
  const env = { ...process.env, HOME: copy.path('home'), NO_COLOR: '1', CI: 'false', CDK_VALIDATION: 'false' };
  const { code, stdout, stderr } = await run(process.execPath, [...cdk, ...offline, ...args], { cwd: copy.cwd, env });
  return { code, stdout, lines: stderr.split('\n').filter((line) => line && !line.includes('flags')) };
}

test.concurrent("the settings in force are those that won, and CDK's own keys and those with a colon pass", async () => {
  const own = {
    'acknowledged-issue-numbers': [1],
    'cli-telemetry': false,
    'aws-cdk:enableDiffNoFail': true,
    'our-tool:team': 'judges',
    'availability-zones:account=111122223333:region=us-east-1': ['us-east-1a'],
  };
  const { code, stdout, lines } = await synth(
    { 'cdk.context.json': { ...own, memorySize: 512, alarmTopicArn: TOPIC, inputPrefix: 'a\x1b/', inputSuffix: '' } },
    'Beta',
    ...['memorySize=1024', 'stackName=Beta', 'removalPolicy=Destroy'].flatMap((setting) => ['-c', setting]),
  );
  expect(lines).toEqual([
    `Stack Beta, with memorySize=1024, timeoutSeconds=120, inputPrefix=a\\u{1b}/, alarmTopicArn=${TOPIC}, removalPolicy=Destroy`,
    'Once deployed with this removalPolicy, deleting Beta deletes its buckets and all their contents.',
  ]);
  expect(code).toBe(0);
  expect(stdout).toContain('"MemorySize": 1024');
});

test.concurrent('a key that is no setting is refused, wherever it was given', async () => {
  const files = {
    'cdk.context.json': { memorysize: 512, context: { memorySize: 512 } },
    'cdk.json': { context: { ...config.context, timeout: 180 } },
    'home/.cdk.json': { context: { prefix: 'a/' } },
  };
  const { code, stdout, lines } = await synth(files, '-c', 'stackname=Beta');
  expect([code, stdout]).toEqual([1, '']);
  const [, keys, known] = /^highway2: no such setting: (.*)\. The settings are (.*)\.$/.exec(lines[0]);
  expect(keys.split(', ').sort()).toEqual(['context', 'memorysize', 'prefix', 'stackname', 'timeout']);
  expect(known).toBe('memorySize, timeoutSeconds, inputPrefix, inputSuffix, alarmTopicArn, removalPolicy, stackName');
});

test.each(['stackName', 'stackname'])('%s outside the context of cdk.json is refused', (key) => {
  expect(() => refuseUnusedKeys({}, { ...config, [key]: 'Beta' })).toThrow(`move ${key} from cdk.json`);
});
