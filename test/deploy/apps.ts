/** The CDK apps that the rehearsal deploys. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { REGION } from '../../infra/local/environment.ts';
import { ROOT } from '../../infra/local/script.ts';
import { ACCOUNT, put } from './account.ts';
import { type App, workspace } from './workspace.ts';

const context = (values: Record<string, string | number>): string[] =>
  Object.entries(values).flatMap(([name, value]) => ['--context', `${name}=${value}`]);

/** This checkout, through its own `cdk.json`. */
export function checkout(stack: string, values: Record<string, number> = {}): App {
  return { stack, cwd: ROOT, args: context({ stackName: stack, ...values }) };
}

/** Somebody else's app, which has no feature flags. */
export function ownApp(bucket: string): App {
  const command = `node ${JSON.stringify(join(import.meta.dirname, 'own-app.ts'))}`;
  return { stack: 'Contest', cwd: workspace.cwd, args: ['--app', command, ...context({ bucket })] };
}

/** The first release's template. Its function gets code that answers nothing, so any answer is the update's work. */
export async function firstRelease(stack: string): Promise<App> {
  const template = readFileSync(join(ROOT, 'test', 'fixtures', 'v1', 'template.json'), 'utf8');
  const code = new ZipFile();
  code.addBuffer(Buffer.from('exports.handler = async () => {};'), 'index.js');
  code.end();
  const assets = `cdk-hnb659fds-assets-${ACCOUNT}-${REGION}`;
  await put(
    assets,
    JSON.parse(template).Resources.Solver4A42070C.Properties.Code.S3Key,
    await buffer(code.outputStream),
  );

  const artifact = {
    type: 'aws:cloudformation:stack',
    environment: `aws://${ACCOUNT}/${REGION}`,
    properties: { templateFile: 'template.json' },
  };
  workspace.write('v1/template.json', template);
  workspace.write('v1/manifest.json', JSON.stringify({ version: '36.0.0', artifacts: { [stack]: artifact } }));
  return { stack, cwd: workspace.cwd, args: ['--app', workspace.path('v1')] };
}
