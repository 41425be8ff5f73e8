import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import config from '../../cdk.json' with { type: 'json' };
import { Highway2Pipeline } from '../../infra/index.ts';

export const SWEEP = process.env.SWEEP === 'all';

// CDK's validator takes most of the time of a synthesis. A quick run has it only in the tests that turn it on.
if (!SWEEP) process.env.CDK_VALIDATION = 'false';

/** An app with the context that `cdk deploy` gives it, which turns the validator's findings into errors. */
export function newApp(context = {}) {
  return new App({ context: { ...config.context, ...context } });
}

/** The construct in a user's stack. `extend` adds to the stack before it is synthesized. */
export function synthesize(makeProps = (_stack) => ({}), context = {}, extend = (_pipeline, _stack) => {}) {
  const stack = new Stack(newApp(context), 'Test');
  const pipeline = new Highway2Pipeline(stack, 'Judge', makeProps(stack));
  extend(pipeline, stack);
  return { stack, pipeline, template: Template.fromStack(stack) };
}

/** The statements of the role that the solver runs under. */
export function solverStatements(template) {
  const [solver] = Object.values(
    template.findResources('AWS::Lambda::Function', { Properties: { Runtime: 'nodejs24.x' } }),
  );
  const [role] = solver.Properties.Role['Fn::GetAtt'];
  const { ManagedPolicyArns, Policies } = template.toJSON().Resources[role].Properties;
  if (ManagedPolicyArns || Policies) throw new Error('the role has policies that this function does not read');
  const policies = template.findResources('AWS::IAM::Policy', { Properties: { Roles: [{ Ref: role }] } });
  return Object.values(policies).flatMap(({ Properties }) => Properties.PolicyDocument.Statement);
}
