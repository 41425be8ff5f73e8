/** The rehearsal's own folder, and the two commands that a user runs. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../infra/local/script.ts';
import { CLI, folderWith, run } from '../support/command.ts';

export const workspace = folderWith();
process.on('exit', workspace[Symbol.dispose]);

/** Only to end a hang. */
const TIMEOUT_MS = 300_000;

const CDK = join(ROOT, 'node_modules', 'aws-cdk', 'bin', 'cdk');
const QUIET = ['--no-notices', '--no-lookups', '--no-version-reporting'];

export interface App {
  readonly stack: string;
  /** Where `cdk` runs, and so which `cdk.json` it reads. */
  readonly cwd: string;
  readonly args: string[];
}

export interface Pipeline {
  readonly outputsFile: string;
  readonly inputBucket: string;
  readonly outputBucket: string;
  readonly functionName: string;
  readonly logGroup: string;
  /** Empty if it has none. */
  readonly prefix: string;
}

export interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
}

export interface Exit {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

async function node(args: string[], expected: number, cwd: string, env: NodeJS.ProcessEnv = {}): Promise<Exit> {
  const exit: Exit = await run(process.execPath, args, { cwd, env: { ...process.env, ...env }, timeout: TIMEOUT_MS });
  assert.equal(exit.code, expected, `${args.join(' ')} exited with ${exit.code}:\n${exit.stdout}${exit.stderr}`);
  return exit;
}

export const cdk = (args: string[], cwd: string = workspace.cwd): Promise<Exit> =>
  node([CDK, ...args, ...QUIET], 0, cwd);

/** The command, with the user's credentials and the outputs file that `cdk deploy` wrote. */
export function highway2(pipeline: Pipeline, user: Credentials, args: string[], expected = 0): Promise<Exit> {
  const env = { AWS_ACCESS_KEY_ID: user.accessKeyId, AWS_SECRET_ACCESS_KEY: user.secretAccessKey };
  return node([CLI, ...args, '--outputs', pipeline.outputsFile], expected, workspace.cwd, env);
}

const assemblyOf = ({ stack }: App): string => workspace.path(`${stack}.out`);

export async function deploy(app: App): Promise<Pipeline> {
  const outputsFile = workspace.path(`${app.stack}-outputs.json`);
  const files = ['--output', assemblyOf(app), '--outputs-file', outputsFile];
  await cdk(['deploy', '--require-approval=never', ...files, ...app.args], app.cwd);

  const outputs: Record<string, string> = JSON.parse(readFileSync(outputsFile, 'utf8'))[app.stack];
  const find = (name: string): string | undefined => Object.entries(outputs).find(([id]) => id.includes(name))?.[1];
  const output = (name: string): string => find(name) ?? assert.fail(`there is no output ${name}`);
  return {
    outputsFile,
    inputBucket: output('InputBucketName'),
    outputBucket: output('OutputBucketName'),
    functionName: output('FunctionName'),
    logGroup: output('LogGroupName'),
    prefix: find('InputPrefix') ?? '',
  };
}

export async function destroy(app: App): Promise<void> {
  await cdk(['destroy', '--force', '--app', assemblyOf(app)]);
}
