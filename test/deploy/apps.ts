/** The CDK apps that the rehearsal deploys. */
import { join } from 'node:path';
import type { Highway2PipelineProps } from '../../infra/index.ts';
import { ROOT } from '../../infra/local/script.ts';
import { type App, workspace } from './workspace.ts';

const context = (values: Record<string, string | number>): string[] =>
  Object.entries(values).flatMap(([name, value]) => ['--context', `${name}=${value}`]);

/** This checkout, through its own `cdk.json`. */
export function checkout(stack: string, values: Record<string, string | number> = {}): App {
  return { stack, cwd: ROOT, args: [stack, ...context({ stackName: stack, ...values })] };
}

interface OwnAppOptions {
  readonly stackName: string;
  readonly bucket: string;
  /** The stack that holds the bucket's construct, if it is another. */
  readonly bucketStack?: string;
  /** The name of an output bucket that is there already. */
  readonly results?: string;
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
