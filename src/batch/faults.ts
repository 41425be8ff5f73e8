/** Tells a fault in the set-up, which would fail every file alike, from one that may pass. */
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, httpStatusOf } from '../format/describe-error.ts';
import { DeadlineError } from '../pipeline/deadline.ts';
import type { Target } from './target.ts';

const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 100;

const BAD_CREDENTIALS =
  /^(InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken|UnrecognizedClient|InvalidSignature)/;
const WRONG_REGION = /^(PermanentRedirect|AuthorizationHeaderMalformed|IllegalLocationConstraintException)$/;
const UNREACHABLE = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|ENETUNREACH|EHOSTUNREACH)$/;

/** Its message says what to do. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}

/**
 * Runs a request, and again after a fault that may pass: the SDK retries a request, but not its body.
 * `need` is the permission that it takes, and `resource` the bucket or function.
 *
 * @throws SetupError at once, or the last other error.
 */
export async function persist<T>(
  target: Target,
  need: string,
  resource: string,
  request: () => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await request();
    } catch (error) {
      const advice = error instanceof Error && adviceFor(error, target, need, resource);
      if (advice) throw new SetupError(advice);
      if (attempt === ATTEMPTS || error instanceof DeadlineError) throw error;
      await sleep(FIRST_PAUSE_MS * 2 ** (attempt - 1));
    }
  }
}

function adviceFor(error: Error, target: Target, need: string, resource: string): string | undefined {
  const { name, message } = error;
  const { code = '' } = error as NodeJS.ErrnoException;
  const status = httpStatusOf(error);
  if (name === 'CredentialsProviderError' || name === 'TokenProviderError') {
    return 'no AWS credentials: run "aws configure" or "aws sso login", or set AWS_PROFILE';
  }
  if (BAD_CREDENTIALS.test(name)) return `AWS refused the credentials (${name}): renew them, or set AWS_PROFILE`;
  if (/^Region (is missing|not accepted)/.test(message)) return 'no valid AWS region: pass --region, or set AWS_REGION';
  if (WRONG_REGION.test(name) || status === 301) {
    return `the bucket ${resource} is in another region: pass --region ${regionOf(error) ?? 'with its region'}`;
  }
  if (name === 'NoSuchBucket' || name === 'InvalidBucketName') {
    return `there is no bucket ${resource}: check the outputs file, or --input-bucket and --output-bucket`;
  }
  if (name === 'ResourceNotFoundException') return `there is no function ${resource}: check --function and --region`;
  if (status === 403) return `access denied: ask for ${need} on ${resource}, or set AWS_PROFILE to a role that has it`;
  if (code === 'ERR_INVALID_URL') return 'the endpoint is not a URL: pass --endpoint as http://HOST:PORT';
  if (UNREACHABLE.test(code)) {
    const remedy = target.local ? 'start it with "npm run local"' : 'check the network, --region and --endpoint';
    return `cannot reach the pipeline (${describeError(error)}): ${remedy}`;
  }
  return undefined;
}

function regionOf(error: Error): string | undefined {
  return (error as { $response?: { headers: Record<string, string> } }).$response?.headers['x-amz-bucket-region'];
}
