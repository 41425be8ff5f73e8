/** Turns a failed request into an error that says what to do, and whether the command can go on. */
import { describeError, httpStatusOf } from '../../base/describe-error.ts';
import { localAlternative } from '../connect/outputs-file.ts';
import type { Target } from '../connect/target.ts';
import { isExpiry, isTransient } from './client-backoff.ts';
import { FatalError, NetworkError, RefusedError } from './errors.ts';

const BAD_CREDENTIALS =
  /^(InvalidAccessKeyId|SignatureDoesNotMatch|Invalid(Client)?Token|UnrecognizedClient|InvalidSignature)/;
const WRONG_REGION = /^(PermanentRedirect|AuthorizationHeaderMalformed|IllegalLocationConstraintException)$/;
const UNTRUSTED = /SELF_SIGNED_CERT|^UNABLE_TO_(GET_ISSUER_CERT|VERIFY_LEAF_SIGNATURE)/;

/**
 * `operation` is such as "GetObject", and `resource` is its bucket, function or role.
 * Returns a FatalError, a RefusedError, or for any other failure of one object, the error itself.
 */
export function explainFailure(error: Error, operation: string, resource: string, target: Target): Error {
  if (error instanceof FatalError) return error;
  const withReason = (advice: string): string => `${advice} [${describeError(error)}]`;
  const setup = adviseOnSetup(error, resource, target);
  if (setup) return new FatalError(withReason(setup), { cause: error });

  const permission = permissionFor(operation);
  const denial = isDenial(error) && withReason(adviseOnDenial(error, permission, resource));
  if (permission.endsWith('Object')) {
    const refused = !isTransient(error) && [400, 403].includes(httpStatusOf(error) ?? 0);
    return refused ? new RefusedError(denial || describeError(error), { cause: error }) : error;
  }
  const remedy = target.local ? 'run "npm run local"' : 'check the network, HTTPS_PROXY, --region and --endpoint';
  if (error instanceof NetworkError) return new FatalError(withReason(`cannot reach the pipeline: ${remedy}`));
  return new FatalError(denial || withReason(`${permission} on ${resource} failed`));
}

function permissionFor(operation: string): string {
  if (operation.startsWith('AssumeRole')) return `sts:${operation}`;
  if (operation === 'Invoke') return 'lambda:InvokeFunction';
  if (operation === 'ListObjectsV2') return 's3:ListBucket';
  return /^(Get|Head)Object$/.test(operation) ? 's3:GetObject' : 's3:PutObject';
}

export function isDenial(error: unknown): boolean {
  return error instanceof Error && error.name.includes('AccessDenied');
}

function adviseOnSetup(error: Error, resource: string, target: Target): string | undefined {
  const { name, message } = error;
  const { code = '' } = ((error instanceof NetworkError && error.cause) || error) as NodeJS.ErrnoException;
  if (name === 'CredentialsProviderError' || name === 'TokenProviderError') {
    return 'no AWS credentials: run "aws configure" or "aws sso login", or pass --profile';
  }
  if (name === 'RequestTimeTooSkewed' || /^Signature (expired|not yet current)/.test(message)) {
    return "this machine's clock is wrong: set it";
  }
  if (isExpiry(error)) {
    return `AWS refused the credentials (${name}): renew them, and run the same command again to finish`;
  }
  if (BAD_CREDENTIALS.test(name)) return `AWS refused the credentials (${name}): renew them, or pass --profile`;
  if (/^Region (is missing|not accepted)/.test(message)) return 'no valid AWS region: pass --region, or set AWS_REGION';
  if (WRONG_REGION.test(name) || httpStatusOf(error) === 301) {
    return `the bucket ${resource} is in another region: pass --region ${regionOf(error) ?? 'with its region'}`;
  }
  if (name === 'NoSuchBucket' || name === 'InvalidBucketName') {
    const remedy = `check the outputs file, or --input-bucket and --output-bucket${localAlternative(target.source)}`;
    return `there is no bucket ${resource}: ${remedy}`;
  }
  if (name === 'ResourceNotFoundException') {
    const where = resource.includes(':function:')
      ? ', so its stack may have been destroyed:'
      : ' in your account: if it is in another, pass its ARN as --function; if its stack was destroyed,';
    return `there is no function ${resource}${where} deploy it again, or check --region${localAlternative(target.source)}`;
  }
  if (UNTRUSTED.test(code)) return "the server's certificate is not trusted: name its authority in AWS_CA_BUNDLE";
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') return "the certificate is another host's: check --endpoint";
  return undefined;
}

function adviseOnDenial({ name, message }: Error, permission: string, resource: string): string {
  if (permission.startsWith('sts:')) {
    const suspect = /MultiFactor/.test(message) ? 'the MFA code' : "the profile, and the role's trust policy";
    return `cannot sign in: ${permission} on ${resource} was denied; check ${suspect}`;
  }
  // Where AWS names a KMS key or a policy that forbids it, the permission is not what is missing.
  if (/kms|explicit deny/i.test(`${name} ${message}`)) return `access denied on ${resource}`;
  return `access denied: ask for ${permission} on ${resource}, or pass --profile for a role that has it`;
}

function regionOf(error: Error): string | undefined {
  return (error as { $response?: { headers: Record<string, string> } }).$response?.headers['x-amz-bucket-region'];
}
