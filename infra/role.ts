/** The function's role: exactly the calls that a job makes, where the usual grants would add wildcard actions. */
import { Annotations } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import type * as kms from 'aws-cdk-lib/aws-kms';
import type * as logs from 'aws-cdk-lib/aws-logs';
import type * as s3 from 'aws-cdk-lib/aws-s3';
import { KMS_APPLY_IMPORTED_ALIAS_PERMISSIONS_TO_PRINCIPAL } from 'aws-cdk-lib/cx-api';
import type { Construct } from 'constructs';
import { acknowledge } from './acknowledge.ts';

interface JobResources {
  readonly inputBucket: s3.IBucket;
  readonly outputBucket: s3.IBucket;
  readonly logGroup: logs.ILogGroup;
}

export function addRole(scope: Construct, { inputBucket, outputBucket, logGroup }: JobResources): iam.Role {
  const role = new iam.Role(scope, 'Role', { assumedBy: new iam.ServicePrincipal('lambda.amazonaws.com') });
  allow(role, ['s3:GetObject'], inputBucket.arnForObjects('*'));
  // Without it, a deleted input gives 403 and not 404.
  allow(role, ['s3:ListBucket'], inputBucket.bucketArn);
  allow(role, ['s3:PutObject', 's3:DeleteObject'], outputBucket.arnForObjects('*'));
  if (inputBucket.encryptionKey) allowKey(role, ['kms:Decrypt'], inputBucket.encryptionKey);
  // With a Bucket Key, S3 decrypts in order to write.
  if (outputBucket.encryptionKey) allowKey(role, ['kms:GenerateDataKey', 'kms:Decrypt'], outputBucket.encryptionKey);
  logGroup.grantWrite(role);
  acknowledge(role, 'AwsSolutions-IAM5', 'Users name the objects, and a KMS key may be known only by its alias.');
  return role;
}

function allow(role: iam.Role, actions: string[], resource: string, conditions?: iam.Conditions): void {
  role.addToPrincipalPolicy(new iam.PolicyStatement({ actions, resources: [resource], conditions }));
}

/** A grant on an alias's ARN gives no use of its key, and without a feature flag CDK drops one without a word. */
function allowKey(role: iam.Role, actions: string[], key: kms.IKey): void {
  const [, owner, alias] = /^(.+):(alias\/.+)$/.exec(key.keyArn) ?? [];
  if (alias) {
    allow(role, actions, `${owner}:key/*`, { 'ForAnyValue:StringEquals': { 'kms:ResourceAliases': alias } });
  } else if (!key.grant(role, ...actions).success) {
    // An alias whose name is not known until the deployment.
    const remedy = `import it by its ARN, or set ${KMS_APPLY_IMPORTED_ALIAS_PERMISSIONS_TO_PRINCIPAL}`;
    Annotations.of(role).addWarningV2('highway2:keyNotGranted', `the role cannot use ${key.node.path}: ${remedy}`);
  }
}
