/** `grantSubmit` on every grantee, pair of buckets, environment and setting of CDK's flags. */
import { basename } from 'node:path';
import { App, Aws, Fn, Stack } from 'aws-cdk-lib';
import { AccountPrincipal, ArnPrincipal, Group, ManagedPolicy, Role, User } from 'aws-cdk-lib/aws-iam';
import { Alias, Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import config from '../../cdk.json' with { type: 'json' };
import { Highway2Pipeline } from '../../infra/index.ts';

const [OURS, THEIRS] = ['111122223333', '444455556666'];
const ENV = { account: OURS, region: 'us-east-1' };
const arn = (account, resource) => `arn:aws:iam::${account}:${resource}`;
const SSO_ROLE = 'role/aws-reserved/sso.amazonaws.com/eu-west-1/AWSReservedSSO_Setter_0123456789abcdef';
const FOR_RESOURCES = { mutable: false, addGrantsToResources: true };
const imported = (stack, bucketName, more = {}) =>
  Bucket.fromBucketAttributes(stack, bucketName, { bucketName, ...more });
const keyOf = (stack, account) => Key.fromKeyArn(stack, 'Key', `arn:aws:kms:us-east-1:${account}:key/abc`);

const GRANTEES = {
  'new group': (stack) => new Group(stack, 'Who'),
  'new role': (stack) => new Role(stack, 'Who', { assumedBy: new AccountPrincipal(OURS) }),
  'new user': (stack) => new User(stack, 'Who'),
  'group by name': (stack) => Group.fromGroupName(stack, 'Who', 'setters'),
  'group by ARN': (stack) => Group.fromGroupArn(stack, 'Who', arn(OURS, 'group/setters')),
  'group with a path': (stack) => Group.fromGroupArn(stack, 'Who', arn(Aws.ACCOUNT_ID, 'group/a/setters')),
  'group by token': (stack) => Group.fromGroupArn(stack, 'Who', Fn.importValue('Setters')),
  'foreign group': (stack) => Group.fromGroupArn(stack, 'Who', arn(THEIRS, 'group/setters')),
  'role by name': (stack) => Role.fromRoleName(stack, 'Who', 'setter'),
  'role by ARN': (stack) => Role.fromRoleArn(stack, 'Who', arn(OURS, 'role/setter')),
  'role by token': (stack) => Role.fromRoleArn(stack, 'Who', Fn.importValue('Setter')),
  'foreign role': (stack) => Role.fromRoleArn(stack, 'Who', arn(THEIRS, 'role/setter')),
  'user by name': (stack) => User.fromUserName(stack, 'Who', 'setter'),
  'user by ARN': (stack) => User.fromUserArn(stack, 'Who', arn(OURS, 'user/setter')),
  'foreign user': (stack) => User.fromUserArn(stack, 'Who', arn(THEIRS, 'user/setter')),
  'SSO role': (stack) => Role.fromRoleArn(stack, 'Who', arn(OURS, SSO_ROLE)),
  'SSO role by name': (stack) => Role.fromRoleName(stack, 'Who', basename(SSO_ROLE)),
  'SSO role for resources': (stack) => Role.fromRoleArn(stack, 'Who', arn(OURS, SSO_ROLE), FOR_RESOURCES),
  'foreign SSO role': (stack) => Role.fromRoleArn(stack, 'Who', arn(THEIRS, SSO_ROLE)),
  'immutable role': (stack) => Role.fromRoleName(stack, 'Who', 'setter', { mutable: false }),
  'immutable role for resources': (stack) => Role.fromRoleName(stack, 'Who', 'setter', FOR_RESOURCES),
  'foreign ARN': () => new ArnPrincipal(arn(THEIRS, 'role/setter')),
  'managed policy': (stack) =>
    new ManagedPolicy(stack, 'Who', { groups: [Group.fromGroupName(stack, 'G', 'setters')] }),
};
const BUCKETS = {
  own: () => ({}),
  'own with a key': (stack) => ({ outputBucket: new Bucket(stack, 'Out', { encryptionKey: new Key(stack, 'Key') }) }),
  'by name': (stack) => ({ inputBucket: imported(stack, 'inputs') }),
  'with accounts': (stack) => ({
    inputBucket: imported(stack, 'inputs', ENV),
    outputBucket: imported(stack, 'outputs', ENV),
  }),
  'foreign output': (stack) => ({ outputBucket: imported(stack, 'outputs', { account: THEIRS }) }),
  'imported key': (stack) => ({
    inputBucket: imported(stack, 'inputs', { ...ENV, encryptionKey: keyOf(stack, OURS) }),
  }),
  'foreign key': (stack) => ({
    outputBucket: imported(stack, 'outputs', { account: THEIRS, encryptionKey: keyOf(stack, THEIRS) }),
  }),
  alias: (stack) => ({
    inputBucket: imported(stack, 'inputs', { encryptionKey: Alias.fromAliasName(stack, 'Key', 'alias/a') }),
  }),
};
export const NO_FLAGS = Object.fromEntries(
  Object.entries(config.context).filter(([flag]) => !flag.includes('StackSafe')),
);

export const ROWS = Object.keys(GRANTEES).flatMap((grantee) =>
  Object.keys(BUCKETS).flatMap((buckets) =>
    ['env, flags', 'env, no flags', 'no env, flags', 'no env, no flags'].map(
      (rest) => `${grantee}, ${buckets}, ${rest}`,
    ),
  ),
);

/** @throws Error if the grant is refused. */
export function synthesizeRow(row: string) {
  const [grantee, buckets, env, flags] = row.split(', ');
  const app = new App({ context: flags === 'flags' ? config.context : NO_FLAGS });
  const stack = new Stack(app, 'Test', { env: env === 'env' ? ENV : undefined });
  new Highway2Pipeline(stack, 'Judge', BUCKETS[buckets](stack)).grantSubmit(GRANTEES[grantee](stack));
  const { template, messages } = app.synth().getStackByName('Test');
  return {
    template,
    warnings: messages.map(({ entry }) => `${entry.data}`).filter((text) => text.includes('highway2:')),
  };
}
