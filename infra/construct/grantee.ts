/**
 * How a grant reaches a user or a role. CDK attaches a policy to an imported one by its bare name, which is right only
 * if it is in the stack's account and IAM lets it be changed. Any other is named by ARN in the resources' own policies.
 */
import { Annotations, Resource } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { commandLine } from '../../src/base/shell.ts';
import { compareWithStack } from './accounts.ts';

/** IAM Identity Center makes its roles under this path, with names that start so. */
const IDENTITY_CENTER_PATH = ':role/aws-reserved/sso.amazonaws.com/';
const IDENTITY_CENTER_NAME = 'AWSReservedSSO_';

/**
 * The form in which to grant, or undefined after a warning that there is none.
 * `ownsResources` says whether the app can change the policy of every bucket and key.
 *
 * @throws Error if a policy by name could reach a namesake in another account.
 */
export function grantableIdentity(
  scope: Construct,
  grantee: iam.IGrantable,
  ownsResources: boolean,
): iam.IGrantable | undefined {
  const principal = grantee.grantPrincipal;
  const account = principal.principalAccount;
  if (!(principal instanceof Resource) || Resource.isOwnedResource(principal) || !account) return grantee;
  const [arn] = principal.policyFragment.principalJson.AWS;
  const isIdentityCenter = isRole(principal) && principal.roleName.startsWith(IDENTITY_CENTER_NAME);
  if (isIdentityCenter && !arn.includes(IDENTITY_CENTER_PATH)) {
    const lookUp = commandLine(['aws', 'iam', 'get-role'], { 'role-name': principal.roleName, query: 'Role.Arn' });
    const remedy = `pass an ArnPrincipal with its whole ARN, which "${lookUp}" prints`;
    warnOfNoGrant(scope, principal, `IAM refuses to change a role of IAM Identity Center: ${remedy}`);
    return undefined;
  }
  // A policy would go into the stack that imports the grantee, which need not be the pipeline's.
  const relation = compareWithStack(account, principal);
  if (relation === 'different' || isIdentityCenter) return new iam.ArnPrincipal(arn);
  // Resource policies serve whichever account it turns out to be.
  const isUnknown = relation === 'unknown' || compareWithStack(account, scope) === 'unknown';
  if (isUnknown && ownsResources) return new iam.ArnPrincipal(arn);
  if (relation === 'same') return grantee;
  throw new Error(
    `cannot tell whether ${principal.node.path} is in the stack's account: give the stack an env, or pass an ` +
      'ArnPrincipal. If it is in that account, you can also import it by its name.',
  );
}

/**
 * An immutable role takes a statement and drops it, and the grant still reports success. Only the construct tree shows
 * that. `grant` must be on a resource of the app's own, which keeps what it is given.
 */
export function warnIfDropped(scope: Construct, principal: iam.IPrincipal, grant: iam.Grant): void {
  if (!isRole(principal) || !Construct.isConstruct(principal) || iam.Role.isRole(principal)) return;
  if (grant.resourceStatements.length > 0 || principal.node.children.some((child) => child instanceof iam.Policy))
    return;
  warnOfNoGrant(
    scope,
    principal,
    'it is immutable: pass new ArnPrincipal(role.roleArn), unless it has the rights already',
  );
}

function warnOfNoGrant(scope: Construct, { node }: Construct, why: string): void {
  Annotations.of(scope).addWarningV2('highway2:nothingGranted', `${node.path} is granted nothing, as ${why}`);
}

function isRole(principal: iam.IPrincipal): principal is iam.IRole {
  return 'roleName' in principal;
}
