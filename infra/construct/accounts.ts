import { Aws, Stack, Token, TokenComparison } from 'aws-cdk-lib';
import type { Construct } from 'constructs';

type Relation = 'same' | 'different' | 'unknown';

/** An account that is a token is not known until deployment. Like CDK, this takes any two tokens for the same. */
export function compareAccounts(one: string, other: string): Relation {
  const comparison = Token.compareStrings(one, other);
  if (comparison === TokenComparison.ONE_UNRESOLVED) return 'unknown';
  return comparison === TokenComparison.DIFFERENT ? 'different' : 'same';
}

/** Stricter: of all tokens, only the one for the stack's own account is known to be that account. */
export function compareWithStack(account: string, scope: Construct): Relation {
  const ours = Stack.of(scope).account;
  if (account === ours || account === Aws.ACCOUNT_ID) return 'same';
  return Token.isUnresolved(account) || Token.isUnresolved(ours) ? 'unknown' : 'different';
}
