/** The options by which `submit`, `status` and `retry` find and use a pipeline. */

import { type ClientOptions, type Connection, connect, DEFAULT_OPTIONS } from '../batch/connect/connection.ts';
import { readProfile } from '../batch/connect/profile.ts';
import { findTarget, type TargetFlags } from '../batch/connect/target.ts';
import { wholeNumber } from './command.ts';
import { warn } from './io.ts';
import { askMfaCode } from './mfa.ts';
import { OUTPUTS_HELP, OUTPUTS_OPTIONS } from './outputs-options.ts';
import type { Progress } from './progress.ts';

export const PIPELINE_OPTIONS = {
  ...OUTPUTS_OPTIONS,
  'input-bucket': { type: 'string' },
  'output-bucket': { type: 'string' },
  function: { type: 'string' },
  region: { type: 'string' },
  endpoint: { type: 'string' },
  profile: { type: 'string' },
  concurrency: { type: 'string', default: String(DEFAULT_OPTIONS.concurrency) },
  timeout: { type: 'string', default: String(DEFAULT_OPTIONS.timeoutMs / 1000) },
} as const;

export const PIPELINE_HELP = `${OUTPUTS_HELP}
  --input-bucket NAME, --output-bucket NAME, --function NAME
  --region NAME, --endpoint URL
  --profile NAME     take credentials and settings from this AWS profile

Limits:
  --concurrency N    files in flight at once (default ${PIPELINE_OPTIONS.concurrency.default})
  --timeout SECONDS  how long to wait out an outage, or for the next result
                     (default ${PIPELINE_OPTIONS.timeout.default})`;

/** A short --timeout shortens the wait for a stall too, but never so far that a slow download would look like one. */
const SHORTEST_STALL_MS = 5000;

export type PipelineFlags = TargetFlags & { concurrency: string; timeout: string };

/** The connection's messages and questions go through `progress`. */
export async function connectBy(values: PipelineFlags, progress: Progress): Promise<Connection> {
  const concurrency = wholeNumber('--concurrency', values.concurrency, 1);
  const timeoutMs = 1000 * wholeNumber('--timeout', values.timeout, 1);
  const target = findTarget(values);
  if (target.local && target.profile) warn('The local pipeline needs no AWS profile, so --profile is not used.');
  const options: Partial<ClientOptions> = {
    concurrency,
    timeoutMs,
    stallMs: Math.max(SHORTEST_STALL_MS, Math.min(timeoutMs, DEFAULT_OPTIONS.stallMs)),
    tell: (line) => progress.tell(line),
    askMfaCode: (serial) => progress.hideDuring(() => askMfaCode(serial)),
  };
  return connect(target, options, await readProfile(target));
}

/** Such a prefix is legal, so it is used as it is. It is seldom what was meant. */
export function warnOfOddPrefix(prefix: string): void {
  if (!/^([a-z][a-z\d+.-]*:\/\/|\.{0,2}\/)/i.test(prefix)) return;
  warn(
    `Warning: a prefix is the start of a key, like round-1/, and not a URL or a path. "${prefix}" is taken literally.`,
  );
}
