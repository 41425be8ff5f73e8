/** No resource policy can name an IAM group, so a group is granted through a policy of its own, or not at all. */
import { Annotations, Aws, type IResource, Stack, Token, TokenComparison } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import type { Construct } from 'constructs';

export function isGroup(principal: iam.IPrincipal): principal is iam.IGroup {
  return 'groupArn' in principal;
}

/**
 * The group in a form for which CDK leaves the policies of `resources` alone, and writes a name that IAM takes.
 *
 * @throws Error if the group is known to be of another account than one of them.
 */
export function grantableGroup(scope: Construct, group: iam.IGroup, resources: readonly IResource[]): iam.IGroup {
  const account = group.principalAccount ?? group.env.account;
  const comparison = Token.compareStrings(account, Stack.of(group).account);
  const isUnknown = comparison === TokenComparison.ONE_UNRESOLVED;
  if (isUnknown && account !== Aws.ACCOUNT_ID) {
    const text = `${group.node.path} is taken to be in the stack's account, as a group of another account cannot be granted anything`;
    Annotations.of(scope).addWarningV2('highway2:accountUnknown', text);
  }
  // A policy names a group without its path.
  const needsName = isUnknown || (comparison !== TokenComparison.DIFFERENT && group.groupName.includes('/'));
  const grantee = needsName ? importedByName(group) : group;
  for (const { node, env } of resources) {
    const relation = Token.compareStrings(grantee.principalAccount ?? account, env.account);
    if (relation === TokenComparison.SAME || relation === TokenComparison.BOTH_UNRESOLVED) continue;
    const why = `it is not in the account of ${node.path}, and no resource policy can name a group`;
    throw new Error(`cannot grant the group ${group.node.path}: ${why}. Grant a role that its users can assume.`);
  }
  return grantee;
}

/** The id is part of the policy's logical id, so it must stay. */
function importedByName(group: iam.IGroup): iam.IGroup {
  const name = group.groupName.slice(group.groupName.lastIndexOf('/') + 1);
  return (
    (group.node.tryFindChild('ByName') as iam.IGroup | undefined) ?? iam.Group.fromGroupName(group, 'ByName', name)
  );
}
