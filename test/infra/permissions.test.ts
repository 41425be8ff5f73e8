/** The function's role, held against the S3 calls that the built bundle really makes, and what `grantSubmit` gives. */
import { Aws, CfnParameter, Stack } from 'aws-cdk-lib';
import { Annotations, Match, Template } from 'aws-cdk-lib/assertions';
import { AccountPrincipal, Group, Role, User } from 'aws-cdk-lib/aws-iam';
import { Alias, Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { describe, expect, test } from 'vitest';
import { Highway2Pipeline } from '../../infra/index.ts';
import { INPUT_BUCKET, OUTPUT_BUCKET } from '../../infra/local/environment.ts';
import { Sandbox } from '../../infra/local/sandbox.ts';
import { LocalServer } from '../../infra/local/server.ts';
import { bucketsOf, eventFor } from '../support/buckets.ts';
import { caseFile } from '../support/grids.ts';
import { codeBlocks } from '../support/manual.ts';
import { DENIED, startProxy } from '../support/proxy.ts';
import { newApp, solverStatements, synthesize } from '../support/synth.ts';

const { template } = synthesize((stack) => ({
  inputBucket: Bucket.fromBucketArn(stack, 'In', `arn:aws:s3:::${INPUT_BUCKET}`),
  outputBucket: Bucket.fromBucketArn(stack, 'Out', `arn:aws:s3:::${OUTPUT_BUCKET}`),
  inputFilter: { prefix: 'set/' },
}));
const statements = solverStatements(template);

const matches = (patterns, value) =>
  [patterns].flat().some((pattern) => new RegExp(`^${String(pattern).replaceAll('*', '.*')}$`).test(value));
const allows = (action, path) =>
  statements.some(
    ({ Effect, Action, Resource }) =>
      Effect === 'Allow' && matches(Action, action) && matches(Resource, `arn:aws:s3:::${path}`),
  );

test('every S3 call of the handler is allowed', async () => {
  const server = await LocalServer.start();
  const proxy = await startProxy(server.target.endpoint);
  const sandbox = new Sandbox({ endpoint: proxy.endpoint, environment: { SHARED_BUCKETS: 'input,output' } });
  // A denied read makes a job list its input. The local S3 has no conditional deletion.
  proxy.intercept = ({ action, key }) => (key === 'set/denied' ? DENIED : action === 'DeleteObject' && { status: 204 });
  await bucketsOf(server).put('set/denied', '');
  for (const data of [caseFile('staircase.in'), 'bad']) {
    await bucketsOf(server).put('set/a.in', data);
    expect((await sandbox.invoke(eventFor('set/a.in', 'set/denied'))).error).toMatch(/^set\/denied: [^;]*$/);
  }
  await sandbox.stop();
  proxy.close();
  await server.close();

  expect(new Set(proxy.calls.map(({ action }) => action)).size).toBe(5);
  const needs = ({ action }) => `s3:${{ HeadObject: 'GetObject', ListObjects: 'ListBucket' }[action] ?? action}`;
  const resource = ({ bucket, key }) => (key ? `${bucket}/${key}` : bucket);
  expect(proxy.calls.filter((call) => !allows(needs(call), resource(call)))).toEqual([]);
});

test('the role cannot write the input bucket, nor destroy a version', () => {
  for (const action of ['s3:PutObject', 's3:DeleteObject']) expect(allows(action, `${INPUT_BUCKET}/set/a`)).toBe(false);
  expect(allows('s3:DeleteObjectVersion', `${OUTPUT_BUCKET}/set/a`)).toBe(false);

  const own = solverStatements(synthesize().template);
  const onInputs = own.filter(({ Resource }) => /InputBucket|^"\*"$/.test(JSON.stringify(Resource)));
  expect(onInputs.flatMap(({ Action }) => Action).sort()).toEqual(['s3:GetObject', 's3:ListBucket']);
});

test("the role cannot read the pipeline's own output bucket", () => {
  const own = solverStatements(synthesize().template);
  const onOutputs = own.filter(({ Resource }) => JSON.stringify(Resource).includes('OutputBucket'));
  expect(onOutputs.flatMap(({ Action }) => Action).sort()).toEqual(['s3:DeleteObject', 's3:PutObject']);
});

test('the role reads, lists and writes only below the prefix', () => {
  for (const bucket of [INPUT_BUCKET, OUTPUT_BUCKET]) {
    for (const action of ['s3:GetObject', 's3:PutObject']) expect(allows(action, `${bucket}/a`)).toBe(false);
  }
  expect(statements.filter(({ Action }) => matches(Action, 's3:ListBucket'))).toMatchObject([
    { Condition: { StringLike: { 's3:prefix': 'set/*' } } },
  ]);
});

describe('grantSubmit', () => {
  const grantToUser = (pipeline, stack) => pipeline.grantSubmit(new User(stack, 'Submitter'));
  const statementsOf = (template, type, match = {}) =>
    Object.values(template.findResources(type, { Properties: match })).flatMap(
      ({ Properties }) => Properties.PolicyDocument.Statement,
    );
  const userStatements = ({ template }) => statementsOf(template, 'AWS::IAM::Policy', { Users: Match.anyValue() });
  /** One line for each action on each resource. */
  const spellOut = (statements) =>
    statements
      .flatMap(({ Effect, Action, Resource, Condition }) =>
        [Action]
          .flat()
          .flatMap((action) => [Resource].flat().map((arn) => JSON.stringify([Effect, action, arn, Condition]))),
      )
      .sort();

  test('gives the policy of docs/permissions.md', () => {
    const props = (stack) => ({
      inputBucket: Bucket.fromBucketArn(stack, 'In', 'arn:aws:s3:::input'),
      outputBucket: Bucket.fromBucketArn(stack, 'Out', 'arn:aws:s3:::output'),
      inputFilter: { prefix: 'PREFIX' },
    });
    const synthesized = synthesize(props, {}, grantToUser);
    const [arn, versions] = synthesized.stack.resolve(synthesized.pipeline.function.resourceArnsForGrantInvoke);
    const [documented] = codeBlocks('docs/permissions.md', 'json');
    const { Statement } = JSON.parse(
      documented
        .replace(/INPUT|OUTPUT/g, (name) => name.toLowerCase())
        .replace('"FUNCTION_ARN"', JSON.stringify([arn, versions])),
    );
    expect(spellOut(userStatements(synthesized))).toEqual(spellOut(Statement));
  });

  test("gives the use of the buckets' KMS keys", () => {
    const keyArn = (name) => `arn:aws:kms:us-east-1:111122223333:key/${name}`;
    const bucket = (stack, bucketName) =>
      Bucket.fromBucketAttributes(stack, bucketName, {
        bucketName,
        encryptionKey: Key.fromKeyArn(stack, `${bucketName}Key`, keyArn(bucketName)),
      });
    const props = (stack) => ({ inputBucket: bucket(stack, 'input'), outputBucket: bucket(stack, 'output') });
    const granted = spellOut(userStatements(synthesize(props, {}, grantToUser))).filter((line) =>
      line.includes('kms:'),
    );
    expect(granted.map((line) => JSON.parse(line).slice(1, 3))).toEqual([
      ['kms:Decrypt', keyArn('input')],
      ['kms:Decrypt', keyArn('output')],
      ['kms:GenerateDataKey', keyArn('input')],
    ]);
  });

  const grantToAccount = (pipeline) => pipeline.grantSubmit(new AccountPrincipal('444455556666'));

  const ROLE = 'arn:aws:iam::444455556666:role/setter';
  const grantToRole = (pipeline, stack) => pipeline.grantSubmit(Role.fromRoleArn(stack, 'Theirs', ROLE));
  const policiesOfRole = (template) =>
    template.findResources('AWS::IAM::Policy', { Properties: { Roles: ['setter'] } });

  test.each([
    ['444455556666', grantToAccount],
    [ROLE, grantToRole],
  ])('lets %s in through the policies of the buckets and the function', (principal, grant) => {
    const { template } = synthesize(undefined, {}, grant);
    const theirs = statementsOf(template, 'AWS::S3::BucketPolicy').filter(({ Principal }) =>
      JSON.stringify(Principal).includes(principal),
    );
    expect(theirs.flatMap(({ Action }) => Action).sort()).toEqual(
      ['AbortMultipartUpload', 'GetObject', 'ListBucket', 'ListBucket', 'PutObject'].map((name) => `s3:${name}`),
    );
    template.hasResourceProperties('AWS::Lambda::Permission', { Principal: principal });
    expect(policiesOfRole(template)).toEqual({});
  });

  describe('to an imported group', () => {
    const [OURS, THEIRS] = ['111122223333', '444455556666'];
    const ENV = { account: OURS, region: 'us-east-1' };
    const arnOf = (account, name = 'setters') => `arn:aws:iam::${account}:group/${name}`;
    const withKey = (stack) => ({ outputBucket: new Bucket(stack, 'Out', { encryptionKey: new Key(stack, 'Key') }) });

    function grantTo(arn, env) {
      const stack = new Stack(newApp(), 'Test', { env });
      const pipeline = new Highway2Pipeline(stack, 'Judge', withKey(stack));
      const group = Group.fromGroupArn(stack, 'Setters', arn);
      pipeline.grantSubmit(group);
      pipeline.grantSubmit(group);
      return Template.fromStack(stack);
    }

    test.each([
      ['a plain ARN', arnOf(OURS), ENV],
      ['a path', arnOf(OURS, 'contest/setters'), ENV],
      ['Aws.ACCOUNT_ID', arnOf(Aws.ACCOUNT_ID), ENV],
      ['Aws.ACCOUNT_ID, a path and no env', arnOf(Aws.ACCOUNT_ID, 'a/b/setters'), undefined],
    ])('with %s, gives it a policy by its name, and never makes it a principal', (_form, arn, env) => {
      const template = grantTo(arn, env);
      const policies = template.findResources('AWS::IAM::Policy', { Properties: { Groups: Match.anyValue() } });
      const [[logicalId, { Properties }], ...more] = Object.entries(policies);
      expect([Properties.Groups, more]).toEqual([['setters'], []]);
      const actions = Properties.PolicyDocument.Statement.flatMap(({ Action }) => Action);
      expect(actions).toEqual(expect.arrayContaining(['s3:PutObject', 's3:GetObject', 'lambda:InvokeFunction']));
      const { [logicalId]: _, ...others } = template.toJSON().Resources;
      expect(JSON.stringify(others)).not.toMatch(/setters/i);
    });

    test.each(['setters', 'contest/setters'])('of another account, such as %s, is refused', (name) => {
      expect(() => grantTo(arnOf(THEIRS, name), ENV)).toThrow(
        /Test\/Setters: it is not in the account of .* Grant a role/,
      );
    });
  });

  test("warns when that takes a change to an imported bucket's policy", () => {
    const props = (stack) => ({ inputBucket: Bucket.fromBucketName(stack, 'Old', 'old') });
    const { stack } = synthesize(props, {}, grantToAccount);
    Annotations.fromStack(stack).hasWarning('*', Match.stringLikeRegexp('cannot use Test/Old: allow s3:PutObject'));
  });
});

describe("the role's KMS key", () => {
  const OWNER = 'arn:aws:kms:us-east-1:111122223333';
  const ALIAS_FLAG = '@aws-cdk/aws-kms:applyImportedAliasPermissionsToPrincipal';

  function withKey(prop, importKey, context = {}) {
    const { stack, template } = synthesize((stack) => {
      const attributes = { bucketName: 'old', encryptionKey: importKey(stack) };
      return { [prop]: Bucket.fromBucketAttributes(stack, 'Old', attributes) };
    }, context);
    return { stack, grants: solverStatements(template).filter(({ Action }) => String(Action).includes('kms:')) };
  }

  test.each([
    ['inputBucket', 'kms:Decrypt'],
    ['outputBucket', ['kms:Decrypt', 'kms:GenerateDataKey']],
  ])('of the %s is granted %s', (prop, Action) => {
    const { grants } = withKey(prop, (stack) => Key.fromKeyArn(stack, 'Key', `${OWNER}:key/abc`));
    expect(grants).toEqual([{ Effect: 'Allow', Action, Resource: `${OWNER}:key/abc` }]);
  });

  test.each([
    ['its name', (stack) => Alias.fromAliasName(stack, 'Key', 'alias/tests'), ':key/*'],
    ['its ARN', (stack) => Key.fromKeyArn(stack, 'Key', `${OWNER}:alias/tests`), `${OWNER}:key/*`],
  ])('is granted through an alias that is imported by %s, with no feature flag', (_, importKey, resource) => {
    const { grants } = withKey('inputBucket', importKey, { [ALIAS_FLAG]: false });
    const Condition = { 'ForAnyValue:StringEquals': { 'kms:ResourceAliases': 'alias/tests' } };
    expect(grants).toMatchObject([{ Action: 'kms:Decrypt', Condition }]);
    expect(JSON.stringify(grants[0].Resource)).toContain(resource);
  });

  test.each([true, false])('whose alias is a parameter is granted or warned about: flag %s', (flag) => {
    const importKey = (stack) => Alias.fromAliasName(stack, 'Key', new CfnParameter(stack, 'Alias').valueAsString);
    const { stack, grants } = withKey('inputBucket', importKey, { [ALIAS_FLAG]: flag });
    const warnings = Annotations.fromStack(stack).findWarning('*', Match.stringLikeRegexp(ALIAS_FLAG));
    expect([grants.length, warnings.length]).toEqual(flag ? [1, 0] : [0, 1]);
  });
});
