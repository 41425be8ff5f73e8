/** A grant reaches its grantee and nobody else, or synthesis says why not. A warning says only what is known. */
import { App, Stack } from 'aws-cdk-lib';
import { Annotations, Match } from 'aws-cdk-lib/assertions';
import { AccountRootPrincipal, Group, ManagedPolicy, Role, User } from 'aws-cdk-lib/aws-iam';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { describe, expect, test } from 'vitest';
import { Highway2Pipeline } from '../../infra/index.ts';
import { newApp, SWEEP, synthesize } from '../support/synth.ts';
import { NO_FLAGS, ROWS, synthesizeRow } from './grant-table.ts';

const propertiesOf = ({ Resources }, type) =>
  Object.values(Resources).flatMap(({ Type, Properties }) => (Type === `AWS::${type}` ? Properties : []));
const everyOr = (rows, few) => (SWEEP ? rows : rows.filter((row) => few.test(row)));
const rowsLike = (...patterns) => ROWS.filter((row) => patterns.some((pattern) => pattern.test(row)));
const without = (rows, ...others) => rows.filter((row) => !others.flat().includes(row));

/** A policy by name could reach a namesake, and the stack cannot name the grantee in a resource's policy instead. */
const UNKNOWN_ACCOUNT = rowsLike(
  /^((role|user) by ARN|foreign (role|user)), (?!own).*, no env/,
  /^role by token, (?!own)/,
  /^(group by ARN|foreign group), .*, no env/,
  /^group by token/,
);
const FOREIGN_GROUP = rowsLike(/^foreign group, [^,]*, env/);
const BY_ARN = without(
  rowsLike(/^(foreign|SSO role,|SSO role for|role by token)/, /^(role|user) by ARN, .*, no env/),
  UNKNOWN_ACCOUNT,
  FOREIGN_GROUP,
);
const WITH_NOTHING = rowsLike(/^(SSO role by name|immutable role),/);
const FOR_RESOURCES = rowsLike(/^immutable role for resources/);
const BY_POLICY = without(ROWS, UNKNOWN_ACCOUNT, FOREIGN_GROUP, BY_ARN, WITH_NOTHING, FOR_RESOURCES);

test.each(everyOr(UNKNOWN_ACCOUNT, /, by name, (no )?env, flags/))('%s is refused, with the remedy', (row) => {
  expect(() => synthesizeRow(row)).toThrow(
    /cannot tell whether Test\/Who is in the stack's account.*give the stack an env, or (pass an ArnPrincipal|import the group)/,
  );
});

test.each(everyOr(FOREIGN_GROUP, /, own, env, flags/))('%s is refused', (row) => {
  expect(() => synthesizeRow(row)).toThrow(/cannot grant the group/);
});

test('a role is refused if only the stack that imports it lacks an env, as its policy would go there', () => {
  const app = newApp();
  const stack = new Stack(app, 'Judge', { env: { account: '111122223333' } });
  const pipeline = new Highway2Pipeline(stack, 'Highway2', { inputBucket: Bucket.fromBucketName(stack, 'Old', 'old') });
  const role = Role.fromRoleArn(new Stack(app, 'People'), 'Who', 'arn:aws:iam::444455556666:role/setter');
  expect(() => pipeline.grantSubmit(role)).toThrow(/cannot tell whether People\/Who/);
});

test.each(everyOr(BY_POLICY, /, imported key, env, flags|^\w+ by name, by name, no env, flags/))(
  '%s gets a policy',
  (row) => {
    const policies = Object.entries(synthesizeRow(row).template.Resources).filter(
      ([id, { Properties }]) => id.startsWith('Who') && Properties?.PolicyDocument,
    );
    const actions = policies.flatMap(([, { Properties }]) =>
      Properties.PolicyDocument.Statement.flatMap(({ Action }) => Action),
    );
    expect(actions).toEqual(expect.arrayContaining(['s3:PutObject', 's3:GetObject', 'lambda:InvokeFunction']));
  },
);

describe('a grantee that no policy can be attached to', () => {
  test.each(
    everyOr(
      [...BY_ARN, ...FOR_RESOURCES],
      /, own, env, flags|^(SSO role|foreign user), imported key, env, flags|^role by ARN, own, no env, flags/,
    ),
  )('%s is named by its ARN', (row) => {
    const { template, warnings } = synthesizeRow(row);
    const isGrantee = (value) => /(user|role)\/setter|AWSReservedSSO|ImportValue/.test(JSON.stringify(value));
    expect(JSON.stringify(propertiesOf(template, 'IAM::Policy'))).not.toMatch(/setter/i);
    expect(propertiesOf(template, 'Lambda::Permission').filter(isGrantee)).toHaveLength(1);
    const statements = propertiesOf(template, 'S3::BucketPolicy').flatMap(
      ({ PolicyDocument }) => PolicyDocument.Statement,
    );
    const actions = statements.filter(isGrantee).flatMap(({ Action }) => Action);
    const told = warnings.join();
    for (const action of ['s3:PutObject', 's3:GetObject'])
      expect(actions.includes(action)).toBe(!told.includes(action));
    // CDK reports success when it drops an immutable role's grant on an imported key, so there is nothing to go by.
    if (!FOR_RESOURCES.includes(row))
      expect(told.includes('kms:Decrypt')).toBe(/(imported|foreign) key|alias/.test(row));
  });

  test.each(everyOr(WITH_NOTHING, /, (own|foreign key), env, flags/))('%s is told of the form that works', (row) => {
    const { template, warnings } = synthesizeRow(row);
    expect(JSON.stringify(template)).not.toMatch(/setter/i);
    expect(warnings).toContainEqual(expect.stringMatching(/^Test\/Who is granted nothing, .*ArnPrincipal/));
  });

  test('is told how to find the whole ARN of a role of IAM Identity Center', () => {
    expect(synthesizeRow('SSO role by name, own, env, flags').warnings).toEqual([
      expect.stringContaining('"aws iam get-role --role-name AWSReservedSSO_Setter_0123456789abcdef --query Role.Arn"'),
    ]);
  });

  test("may be a role of the app's own, without its policy updates", () => {
    const { stack } = synthesize(undefined, {}, (pipeline, stack) =>
      pipeline.grantSubmit(new Role(stack, 'Who', { assumedBy: new AccountRootPrincipal() }).withoutPolicyUpdates()),
    );
    Annotations.fromStack(stack).hasWarning('*', Match.stringLikeRegexp('is granted nothing'));
  });
});

test.each([
  ['immutable role for resources, own, env', []],
  ['role by name, own, env', []],
  ['SSO role, own, env', []],
  ['new role, with accounts, no env', []],
  ['new group, imported key, no env', []],
  ['managed policy, with accounts, no env', []],
  ['new role, foreign output, no env', Array(2).fill(/^if they turn out to be in different accounts/)],
  ['new group, foreign output, env', Array(2).fill(/cannot use Test\/outputs: allow .* unless it does so already/)],
])('%s is warned only of what may be so', (row, texts) => {
  expect(synthesizeRow(`${row}, flags`).warnings).toEqual(texts.map((text) => expect.stringMatching(text)));
});

test('a group whose stack alone has no env is not said to be in another account', () => {
  const app = newApp();
  const pipeline = new Highway2Pipeline(new Stack(app, 'Judge', { env: { account: '111122223333' } }), 'Highway2');
  const group = new Group(new Stack(app, 'People'), 'Setters');
  expect(() => pipeline.grantSubmit(group)).toThrow(
    /only one of their stacks names its account. Give both the same env/,
  );
});

describe.each([
  ['role', (stack) => Role.fromRoleName(stack, 'Who', 'setter'), 'importedRoleStackSafe'],
  ['user', (stack) => User.fromUserName(stack, 'Who', 'setter'), 'importedUserAndGroupStackSafe'],
  ['group', (stack) => Group.fromGroupName(stack, 'Who', 'setters'), 'importedUserAndGroupStackSafe'],
])('two stacks that grant one imported %s', (kind, grantee, flag) => {
  /** Whether they write one policy name, and the warnings of the second. */
  function grantTwice(app, makeGrantee = grantee, props = [{}, {}]) {
    const stacks = props.map((each, at) => new Stack(app, `Stack${at}`, each));
    for (const stack of stacks) new Highway2Pipeline(stack, 'Judge').grantSubmit(makeGrantee(stack));
    const names = app
      .synth()
      .stacks.flatMap(({ template }) =>
        Object.entries(template.Resources).flatMap(
          ([id, { Properties }]) => (id.startsWith('Who') && Properties.PolicyName) || [],
        ),
      );
    const warnings = Annotations.fromStack(stacks[1]).findWarning('*', Match.stringLikeRegexp('sharedPolicyName'));
    return [new Set(names).size < names.length, warnings.map(({ entry }) => entry.data)];
  }

  test('are warned without the flag', () => {
    expect(grantTwice(new App({ context: NO_FLAGS }))).toEqual([true, [expect.stringContaining(flag)]]);
  });

  test('are not with it', () => {
    expect(grantTwice(newApp())).toEqual([false, []]);
  });

  test('are warned with it, if one stack name in two regions gives one policy name', () => {
    const props = ['us-east-1', 'eu-west-1'].map((region) => ({ stackName: 'Judge', env: { region } }));
    const [isShared, warnings] = grantTwice(newApp(), grantee, props);
    expect([isShared, warnings.length]).toEqual(kind === 'role' ? [false, 0] : [true, 1]);
  });

  test('need no flag through a ManagedPolicy', () => {
    const viaPolicy = (stack) => new ManagedPolicy(stack, 'Submit', { [`${kind}s`]: [grantee(stack)] });
    expect(grantTwice(new App({ context: NO_FLAGS }), viaPolicy)).toEqual([false, []]);
  });
});

test('the advice of a ManagedPolicy names the import of a group that it can be deployed with', () => {
  const { warnings } = synthesizeRow('group with a path, own, env, no flags');
  expect(warnings).toEqual([expect.stringContaining('a ManagedPolicy on a group from Group.fromGroupName')]);
});
