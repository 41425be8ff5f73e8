import { Aws, CfnRule, Fn, Stack, Token } from 'aws-cdk-lib';
import type * as s3 from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';

/**
 * S3 notifies only a function in the bucket's own region, and the function calls S3 only in its own.
 * A bucket that was imported without a region passes, as CDK takes it to be in the stack's.
 */
export function requireSameRegion(scope: Construct, name: string, bucket: s3.IBucket): void {
  const { region } = bucket.env;
  const stack = Stack.of(scope);
  if (Token.isUnresolved(region) || region === stack.region) return;
  const rule = `${name} is in ${region}, so the pipeline must be deployed there`;
  if (!Token.isUnresolved(stack.region)) throw new Error(`${rule}, not in ${stack.region}`);
  // This stack can go to any region, so CloudFormation checks, before it makes anything.
  new CfnRule(scope, `${name}Region`).addAssertion(Fn.conditionEquals(Aws.REGION, region), rule);
}
