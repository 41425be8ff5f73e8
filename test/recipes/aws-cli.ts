/** conda-forge's AWS CLI 2, which can reach only 127.0.0.1. */
import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { quoteForShell } from '../../src/base/shell.ts';
import { CACHES, installFromCondaForge } from '../support/longer.ts';

/** From 2.13 on it heeds `AWS_ENDPOINT_URL`. */
const PACKAGE = 'awscli>=2.13,<3';
const FOLDER = join(CACHES, 'highway2-aws-cli');

/** Writes the command `aws` into `bin`. Any other host is behind a proxy of ours, which hangs up. */
export async function installAwsCli(bin: string): Promise<void> {
  const stamp = join(FOLDER, 'done');
  if (!existsSync(stamp)) {
    rmSync(FOLDER, { recursive: true, force: true });
    installFromCondaForge(FOLDER, [PACKAGE]);
    writeFileSync(stamp, '');
  }
  const deadEnd = createServer((socket) => socket.destroy()).unref();
  await once(deadEnd.listen(0, '127.0.0.1'), 'listening');
  const proxy = `http://127.0.0.1:${deadEnd.address().port}`;
  const script = `#!/bin/sh
unset PYTHONPATH
export http_proxy=${proxy} https_proxy=${proxy} no_proxy=127.0.0.1 AWS_MAX_ATTEMPTS=1 AWS_PAGER=
exec ${['python', 'aws'].map((name) => quoteForShell(join(FOLDER, 'env/bin', name))).join(' ')} "$@"
`;
  writeFileSync(join(bin, 'aws'), script, { mode: 0o755 });
}
