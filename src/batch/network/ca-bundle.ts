/** Which certificate authorities to trust, looked up in the AWS CLI's order. */
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { describeError } from '../../base/describe-error.ts';
import { FatalError } from '../failures/errors.ts';
import type { Environment } from './proxy.ts';

/** A bundle takes the place of Node's own authorities. Undefined if none is named. @throws FatalError */
export function readCaBundle(environment: Environment, ofProfile?: string): string | undefined {
  const path = environment.AWS_CA_BUNDLE || ofProfile || environment.REQUESTS_CA_BUNDLE;
  if (!path) return undefined;
  try {
    const bundle = readFileSync(path.replace(/^~(?=[\\/])/, homedir), 'utf8');
    if (!bundle.includes('CERTIFICATE-----')) throw new Error('it holds no PEM certificate');
    return bundle;
  } catch (error) {
    throw new FatalError(`cannot use the CA bundle ${path}: ${describeError(error)}`);
  }
}
