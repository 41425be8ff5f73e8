/** Which S3 call an error came from. The error itself stays as it is, since retries and advice go by its class and fields. */
import { describeError } from '../base/describe-error.ts';
import { printable } from '../base/text.ts';

export interface Call {
  /** Such as `PutObject`. */
  readonly operation: string;
  readonly bucket: string;
  /** For a listing, the prefix. */
  readonly key: string;
}

const calls = new WeakMap<Error, Call>();

/** Returns the error, to be thrown. */
export function failedIn(call: Call, error: unknown): unknown {
  if (error instanceof Error) calls.set(error, call);
  return error;
}

/** Such as "AccessDenied (HTTP 403): Access Denied [PutObject s3://answers/a.out]". */
export function describeWithCall(error: unknown): string {
  const call = error instanceof Error && calls.get(error);
  if (!call) return describeError(error);
  return `${describeError(error)} [${call.operation} s3://${printable(`${call.bucket}/${call.key}`)}]`;
}
