import { Token, TokenComparison } from 'aws-cdk-lib';

/** An account that is a token is not known until deployment. Like CDK, this takes any two tokens for the same. */
export function compareAccounts(one: string, other: string): 'same' | 'different' | 'unknown' {
  const comparison = Token.compareStrings(one, other);
  if (comparison === TokenComparison.ONE_UNRESOLVED) return 'unknown';
  return comparison === TokenComparison.DIFFERENT ? 'different' : 'same';
}
