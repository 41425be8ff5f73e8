/** Finds moto and starts it, and cuts this process and all that it starts off from the user's own settings. */
import { spawn, spawnSync } from 'node:child_process';
import { openSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { OFFLINE } from '../../infra/local/environment.ts';

export interface Python {
  readonly executable: string;
  readonly path: string[];
}

/** The launcher is written against the insides of moto 5.2, and an older boto3 ignores `AWS_ENDPOINT_URL`. */
export const REQUIREMENTS = "'moto[server]>=5.2,<6' 'boto3>=1.28'";

const PROBE = `
import json, sys
from importlib.metadata import version
release = lambda name: tuple(map(int, version(name).split('.')[:2]))
assert (5, 2) <= release('moto') < (6, 0) and release('boto3') >= (1, 28) and version('flask') and version('flask-cors')
print(json.dumps({'executable': sys.executable, 'path': list(filter(None, sys.path))}))`;

/** The `python3` on the path, if it has the requirements. */
export function findPython(): Python | undefined {
  const { status, stdout } = spawnSync('python3', ['-c', PROBE], { encoding: 'utf8' });
  return status === 0 ? JSON.parse(stdout) : undefined;
}

/** Replaces the whole environment, with `home` for every file. moto ends when this process does. */
export async function startMoto(python: Python, home: string, logFile: string): Promise<void> {
  const guard = new URL('keep-to-moto.ts', import.meta.url).href;
  // This Node first, then the real npm: a version manager's shim for it would look in the user's home.
  const nodes = [process.execPath, process.env.npm_node_execpath ?? process.execPath];
  const PATH = [...nodes.map((node) => dirname(node)), process.env.PATH].join(delimiter);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, OFFLINE, {
    PATH,
    HOME: home,
    TMPDIR: home,
    AWS_DEFAULT_REGION: OFFLINE.AWS_REGION,
    NODE_OPTIONS: `--import=${guard}`,
    // The CDK CLI is large, and is started many times.
    NODE_COMPILE_CACHE: join(home, 'compile-cache'),
    PYTHONPATH: python.path.join(delimiter),
    npm_config_update_notifier: 'false',
  });

  const launcher = [join(import.meta.dirname, 'launcher.py'), process.execPath];
  const moto = spawn(python.executable, launcher, { stdio: ['pipe', 'pipe', openSync(logFile, 'a')] });
  for await (const endpoint of createInterface(moto.stdout as NodeJS.ReadableStream)) {
    process.env.AWS_ENDPOINT_URL = endpoint;
    await import(guard);
    return;
  }
  throw new Error('moto did not start');
}
