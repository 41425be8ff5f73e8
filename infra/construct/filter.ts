/** Which keys of the input bucket are inputs. */
import { Token } from 'aws-cdk-lib';
import type * as s3 from 'aws-cdk-lib/aws-s3';
import { encodeKey, findKeyProblem } from '../../src/pipeline/keys.ts';

/** Both parts are literal text, and empty when not set. */
export type KeyFilter = Required<s3.NotificationKeyFilter>;

/** An IAM policy would read these as wildcards or a variable, and S3 would not. */
const PATTERN_SYNTAX = /[*?]|\$\{/;

/** @throws Error for a filter that the trigger and the policies cannot both express. */
export function parseFilter({ prefix = '', suffix = '' }: s3.NotificationKeyFilter = {}): KeyFilter {
  for (const [part, text] of Object.entries({ prefix, suffix })) {
    if (Token.isUnresolved(text))
      throw new Error(`the input ${part} must be known at synthesis, so it cannot be a token`);
    const [syntax] = PATTERN_SYNTAX.exec(text) ?? [];
    if (syntax) throw new Error(`the input ${part} is literal text with no wildcards: remove ${syntax} from "${text}"`);
  }
  if (/\.in?$/.test(prefix)) {
    throw new Error(`the input prefix "${prefix}" ends in a file extension, so an answer's key could fall outside it`);
  }
  if (findKeyProblem(prefix + suffix)) throw new Error('the input prefix and suffix are too long for a key');
  return { prefix, suffix };
}

/** The filter as S3 wants it spelled: a space as `+`, and other special characters percent-encoded. */
export function notificationFilters({ prefix, suffix }: KeyFilter): s3.NotificationKeyFilter[] {
  return prefix || suffix ? [{ prefix: encodeKey(prefix), suffix: encodeKey(suffix) }] : [];
}
