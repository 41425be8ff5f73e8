/** The CDK apps that the rehearsal deploys. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import type { Highway2PipelineProps } from '../../infra/index.ts';
import { REGION } from '../../infra/local/environment.ts';
import { ROOT } from '../../infra/local/script.ts';
import { RELEASED_OWN_APP, RELEASED_TEMPLATES } from '../support/releases.ts';
import { ACCOUNT, put } from './account.ts';
import { type App, workspace } from './workspace.ts';

const context = (values: Record<string, string | number>): string[] =>
  Object.entries(values).flatMap(([name, value]) => ['--context', `${name}=${value}`]);

/** This checkout, through its own `cdk.json`. */
export function checkout(stack: string, values: Record<string, string | number> = {}): App {
  return { stack, cwd: ROOT, args: context({ stackName: stack, ...values }) };
}

interface OwnAppOptions {
  readonly stackName: string;
  readonly bucket: string;
  /** The stack that holds the bucket's construct, if it is another. */
  readonly bucketStack?: string;
  /** The name of the user who gets `grantSubmit`. */
  readonly submitter?: string;
  /** Only those that JSON can carry. */
  readonly props?: Highway2PipelineProps;
  /** Those of a second pipeline on the bucket. */
  readonly second?: Highway2PipelineProps;
}

/** Somebody else's app, which has no feature flags. */
export function ownApp(options: OwnAppOptions): App {
  const command = `node ${JSON.stringify(join(import.meta.dirname, 'own-app.ts'))}`;
  const args = [options.stackName, '--app', command, ...context({ rehearsal: JSON.stringify(options) })];
  return { stack: options.stackName, cwd: workspace.cwd, args };
}

const TEMPLATES = { ...RELEASED_TEMPLATES, c26e912: RELEASED_OWN_APP };
export type Release = keyof typeof TEMPLATES;

/** A release's template. Its function gets code that answers nothing, so any answer is the update's work. */
export async function released(release: Release, stack: string): Promise<App> {
  const template = readFileSync(TEMPLATES[release], 'utf8');
  const code = new ZipFile();
  code.addBuffer(Buffer.from('exports.handler = async () => {};'), 'index.js');
  code.end();
  const assets = `cdk-hnb659fds-assets-${ACCOUNT}-${REGION}`;
  const solver = Object.values(JSON.parse(template).Resources).find(({ Properties }) => Properties.Code?.S3Key);
  await put(assets, solver.Properties.Code.S3Key, await buffer(code.outputStream));

  const artifact = {
    type: 'aws:cloudformation:stack',
    environment: `aws://${ACCOUNT}/${REGION}`,
    properties: { templateFile: 'template.json' },
  };
  workspace.write(`${release}/template.json`, template);
  workspace.write(`${release}/manifest.json`, JSON.stringify({ version: '36.0.0', artifacts: { [stack]: artifact } }));
  return { stack, cwd: workspace.cwd, args: ['--app', workspace.path(release)] };
}
