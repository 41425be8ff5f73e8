/** What the function and a submitter may do: exactly their calls, where CDK's grants would add wildcard actions. */
import { Annotations, Aws, type IResource, Resource } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import type * as kms from 'aws-cdk-lib/aws-kms';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import type * as s3 from 'aws-cdk-lib/aws-s3';
import { KMS_APPLY_IMPORTED_ALIAS_PERMISSIONS_TO_PRINCIPAL } from 'aws-cdk-lib/cx-api';
import type { Construct } from 'constructs';
import { compareAccounts } from './accounts.ts';
import { acknowledge } from './acknowledge.ts';
import { grantableIdentity, warnIfDropped } from './grantee.ts';
import { grantableGroup, isGroup } from './groups.ts';
import { warnOfSharedPolicyName } from './policy-name.ts';

export interface Storage {
  readonly inputBucket: s3.IBucket;
  readonly outputBucket: s3.IBucket;
  /** Whether the output bucket was passed in. */
  readonly sharesOutputs: boolean;
  /** Every input and every result has a key that starts with it. */
  readonly prefix: string;
}

type Conditions = iam.GrantOnPrincipalOptions['conditions'];

const KMS_READ = ['kms:Decrypt'];
/** S3 also decrypts in order to write, with a Bucket Key or in a multipart upload. */
const KMS_WRITE = ['kms:GenerateDataKey', 'kms:Decrypt'];

export function addRole(scope: Construct, storage: Storage, inVpc: boolean): iam.Role {
  const { inputBucket, outputBucket, prefix } = storage;
  const role = new iam.Role(scope, 'Role', { assumedBy: new iam.ServicePrincipal('lambda.amazonaws.com') });
  const allow = (actions: string[], resource: string, conditions?: Conditions): void => {
    role.addToPrincipalPolicy(new iam.PolicyStatement({ actions, resources: [resource], conditions }));
  };
  // In a shared output bucket, a job looks at an object before it changes it. S3 wants GetObject for If-Match too.
  for (const bucket of storage.sharesOutputs ? [inputBucket, outputBucket] : [inputBucket]) {
    allow(['s3:GetObject'], bucket.arnForObjects(`${prefix}*`));
    // A job lists a key to tell a missing object from one that it cannot read.
    allow(['s3:ListBucket'], bucket.bucketArn, listingBelow(prefix));
  }
  allow(['s3:PutObject', 's3:DeleteObject'], outputBucket.arnForObjects(`${prefix}*`));
  if (inputBucket.encryptionKey) grantKey(scope, storage, role, KMS_READ, inputBucket.encryptionKey);
  if (outputBucket.encryptionKey) grantKey(scope, storage, role, KMS_WRITE, outputBucket.encryptionKey);
  acknowledge(role, 'AwsSolutions-IAM5', 'Users name the objects, and a KMS key may be known only by its alias.');
  if (inVpc) {
    // CDK attaches this only to a role that it makes itself.
    role.addManagedPolicy(iam.ManagedPolicy.fromAwsManagedPolicyName('service-role/AWSLambdaVPCAccessExecutionRole'));
    acknowledge(role, 'AwsSolutions-IAM4', "Lambda needs AWS's policy to make the function's network interfaces.");
  }
  return role;
}

/** A grantee that can be given no policy of its own is named in those of the buckets, the keys and the function. */
export function grantSubmit(solver: lambda.Function, storage: Storage, submitter: iam.IGrantable): iam.Grant {
  const { inputBucket, outputBucket, prefix } = storage;
  const grantee = granteeFor(solver, storage, submitter);
  if (!grantee) return iam.Grant.drop(submitter, 'submit to the pipeline');
  const grantBucket = (bucket: s3.IBucket, actions: string[], arn: string, conditions?: Conditions): iam.Grant => {
    const options = { grantee, actions, resourceArns: [arn], conditions };
    const hasPolicyHere = Resource.isOwnedResource(bucket) || (bucket.policy && !isGroup(grantee.grantPrincipal));
    if (hasPolicyHere) return iam.Grant.addToPrincipalOrResource({ ...options, resource: bucket });
    return grantImported(solver, storage, 'bucket', bucket, options);
  };
  const grants = [
    grantBucket(inputBucket, ['s3:ListBucket'], inputBucket.bucketArn, listingBelow(prefix)),
    // No condition here: the client needs a 404 for a missing result, and AWS promises one only for plain ListBucket.
    grantBucket(outputBucket, ['s3:ListBucket'], outputBucket.bucketArn),
    grantBucket(inputBucket, ['s3:PutObject', 's3:AbortMultipartUpload'], inputBucket.arnForObjects(`${prefix}*`)),
    grantBucket(outputBucket, ['s3:GetObject'], outputBucket.arnForObjects(`${prefix}*`)),
  ];
  const invocation = solver.grantInvoke(grantee);
  warnIfDropped(solver, grantee.grantPrincipal, invocation);
  if (inputBucket.encryptionKey) grants.push(grantKey(solver, storage, grantee, KMS_WRITE, inputBucket.encryptionKey));
  if (outputBucket.encryptionKey) grants.push(grantKey(solver, storage, grantee, KMS_READ, outputBucket.encryptionKey));
  warnOfSharedPolicyName(solver, grantee.grantPrincipal);
  return grants.reduce((all, grant) => all.combine(grant), invocation);
}

/** The form of the submitter that CDK's grants serve rightly, if there is one. */
function granteeFor(solver: lambda.Function, storage: Storage, submitter: iam.IGrantable): iam.IGrantable | undefined {
  const buckets = [storage.inputBucket, storage.outputBucket];
  const isOwned = (resource: IResource): boolean => Resource.isOwnedResource(resource);
  const principal = submitter.grantPrincipal;
  if (isGroup(principal)) return grantableGroup(principal, [solver, ...buckets].filter(isOwned));
  const keys = buckets.flatMap(({ encryptionKey }) => encryptionKey ?? []);
  return grantableIdentity(solver, submitter, [...buckets, ...keys].every(isOwned));
}

/**
 * Grants on the grantee's side alone, and warns unless that is enough. CDK would build a statement for the imported
 * resource, fail on a group, and drop it in silence for anyone else.
 */
function grantImported(
  scope: Construct,
  storage: Storage,
  kind: 'bucket' | 'key',
  resource: IResource,
  options: iam.GrantOnPrincipalOptions,
): iam.Grant {
  const grant = iam.Grant.addToPrincipal(options);
  const why = whyNotEnough(storage, options.grantee, grant, resource);
  if (why) {
    const text = `${why}: allow ${options.actions} in the ${kind}'s policy, unless it does so already`;
    Annotations.of(scope).addWarningV2(`highway2:${kind}NotGranted`, text);
  }
  return grant;
}

/** The start of a warning, unless a grant on the grantee's side alone lets it use an imported resource. */
function whyNotEnough(
  { inputBucket }: Storage,
  { grantPrincipal }: iam.IGrantable,
  grant: iam.Grant,
  { node, env }: IResource,
): string | undefined {
  const cannot = `${grantPrincipal} cannot use ${node.path}`;
  // A whole account, for one, has no policy of its own to add to.
  if (!grant.success || !grantPrincipal.principalAccount) return cannot;
  // A stack with no env can be deployed only in the account of its input bucket: see `requireSame`.
  const known = (account: string): string => (account === Aws.ACCOUNT_ID ? inputBucket.env.account : account);
  const relation = compareAccounts(known(grantPrincipal.principalAccount), known(env.account));
  if (relation === 'unknown')
    return `if they turn out to be in different accounts, ${grantPrincipal} needs more to use ${node.path}`;
  return relation === 'different' ? cannot : undefined;
}

function listingBelow(prefix: string): Conditions | undefined {
  return prefix ? { StringLike: { 's3:prefix': `${prefix}*` } } : undefined;
}

/** A grant on an alias's ARN gives no use of its key, and without a feature flag CDK silently drops one. */
function grantKey(
  scope: Construct,
  storage: Storage,
  grantee: iam.IGrantable,
  actions: string[],
  key: kms.IKey,
): iam.Grant {
  const [, owner, alias] = /^(.+):(alias\/.+)$/.exec(key.keyArn) ?? [];
  const { grantPrincipal } = grantee;
  // CDK would make either a principal in the policy of an imported key, which it cannot change.
  const needsKeyPolicy = isGroup(grantPrincipal) || grantPrincipal instanceof iam.ArnPrincipal;
  if (!alias && needsKeyPolicy && !Resource.isOwnedResource(key) && !('aliasName' in key)) {
    return grantImported(scope, storage, 'key', key, { grantee, actions, resourceArns: [key.keyArn] });
  }
  const conditions = { 'ForAnyValue:StringEquals': { 'kms:ResourceAliases': alias } };
  const grant = alias
    ? iam.Grant.addToPrincipal({ grantee, actions, resourceArns: [`${owner}:key/*`], conditions })
    : key.grant(grantee, ...actions);
  if (!grant.success) {
    const flag = KMS_APPLY_IMPORTED_ALIAS_PERMISSIONS_TO_PRINCIPAL;
    const remedy = `allow ${actions} in the key's policy unless it does so already, or for an imported alias set ${flag}`;
    const text = `${grantee.grantPrincipal} cannot use ${key.node.path}: ${remedy}`;
    Annotations.of(scope).addWarningV2('highway2:keyNotGranted', text);
  }
  return grant;
}
