/** No resource policy can name an IAM group, so a group is granted through a policy of its own, or not at all. */
import { type IResource, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { compareAccounts, compareWithStack } from './accounts.ts';

export function isGroup(principal: iam.IPrincipal): principal is iam.IGroup {
  return 'groupArn' in principal;
}

/**
 * The group in a form for which CDK leaves the policies of `resources` alone, and writes a name that IAM takes.
 *
 * @throws Error unless the group is known to be in the account of each of them.
 */
export function grantableGroup(group: iam.IGroup, resources: readonly IResource[]): iam.IGroup {
  const grantee = inItsStacksAccount(group);
  for (const { node, env } of resources) {
    const relation = compareAccounts(accountOf(grantee), env.account);
    if (relation === 'same') continue;
    const why =
      relation === 'different'
        ? `it is not in the account of ${node.path}, and no resource policy can name a group. Grant a role that its users can assume.`
        : `it must be in the account of ${node.path}, but only one of their stacks names its account. Give both the same env.`;
    throw new Error(`cannot grant the group ${group.node.path}: ${why}`);
  }
  return grantee;
}

function accountOf(group: iam.IGroup): string {
  return group.principalAccount ?? group.env.account;
}

/** An import by name has its stack's account and no path, as a policy needs. Its id is part of the policy's name. */
function inItsStacksAccount(group: iam.IGroup): iam.IGroup {
  const account = accountOf(group);
  const relation = compareWithStack(account, group);
  if (relation === 'unknown') {
    throw new Error(
      `cannot tell whether ${group.node.path} is in the stack's account, as a group must be: give the stack an env, ` +
        'or import the group by its name.',
    );
  }
  if (relation === 'different' || (account === Stack.of(group).account && !group.groupName.includes('/'))) return group;
  const name = group.groupName.slice(group.groupName.lastIndexOf('/') + 1);
  return (
    (group.node.tryFindChild('ByName') as iam.IGroup | undefined) ?? iam.Group.fromGroupName(group, 'ByName', name)
  );
}
