/** The stack's outputs. The batch client finds a pipeline by their names, so none may change. */
import { CfnOutput, Stack } from 'aws-cdk-lib';
import { Construct } from 'constructs';
import type { KeyFilter } from './filter.ts';

/** Prints a small input in any folder. It has no quote or backslash, which the outputs file would escape. */
const PRINT_EXAMPLE = '(echo 2 3 1; echo 1 5 2; echo 4 1 3)';

/** Empty values are left out. */
export function addOutputs(pipeline: Construct, outputs: Record<string, string>): void {
  for (const scope of outputScopes(pipeline)) {
    for (const [name, value] of Object.entries(outputs)) {
      if (value) new CfnOutput(scope, name, { value });
    }
  }
}

/** `cdk deploy` reports only the outputs of top-level stacks, so those of a nested stack are repeated there. */
function outputScopes(pipeline: Construct): Construct[] {
  let top = Stack.of(pipeline);
  if (!top.nested) return [pipeline];
  while (top.nestedStackParent) top = top.nestedStackParent;
  return [pipeline, new Construct(top, pipeline.node.path.slice(top.node.path.length + 1))];
}

/** A shell line that uploads a small input, under a key that passes the filter. */
export function uploadCommand(bucketName: string, { prefix, suffix }: KeyFilter): string {
  const key = `${prefix}highway2-example${suffix || '.in'}`;
  const quoted = /^[\w./-]+$/.test(key) ? key : `'${key.replaceAll("'", "'\\''")}'`;
  return `${PRINT_EXAMPLE} | aws s3 cp - s3://${bucketName}/${quoted}`;
}
