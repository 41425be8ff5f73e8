import { CfnRule, Fn, type IResource, Stack, Token } from 'aws-cdk-lib';
import type { Construct } from 'constructs';

/**
 * Refuses a resource whose region or account is not the stack's. `name` is the prop that holds it.
 * One that was imported without a region or account passes, as CDK takes it to be the stack's.
 */
export function requireSame(part: 'region' | 'account', scope: Construct, name: string, resource: IResource): void {
  const theirs = resource.env[part];
  const ours = Stack.of(scope)[part];
  if (Token.isUnresolved(theirs) || theirs === ours) return;
  const rule = `${name} is in the ${part} ${theirs}, so the pipeline must be deployed there`;
  if (!Token.isUnresolved(ours)) throw new Error(`${rule}, not in ${ours}`);
  // This stack can be deployed anywhere, so CloudFormation checks, before it makes anything.
  new CfnRule(scope, `${name}-${part}`).addAssertion(Fn.conditionEquals(ours, theirs), rule);
}
