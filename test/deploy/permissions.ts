/** The two identities that moto holds to a policy: a submitter, and the function. */
import assert from 'node:assert/strict';
import { iam, lambda } from './account.ts';
import type { Credentials, Pipeline } from './workspace.ts';

interface Statement {
  readonly Action: string | string[];
  readonly Resource: string | string[];
}

/** A new access key for a user that an app has made. */
export async function credentialsOf(UserName: string): Promise<Credentials> {
  const { AccessKey } = await iam.createAccessKey({ UserName });
  return { accessKeyId: String(AccessKey?.AccessKeyId), secretAccessKey: String(AccessKey?.SecretAccessKey) };
}

/** Calls `visit` once for each S3 action of the deployed role on each resource, while the role lacks that right. */
export async function withoutEachS3Right(pipeline: Pipeline, visit: (right: string) => Promise<void>): Promise<void> {
  const { Role } = await lambda.getFunctionConfiguration({ FunctionName: pipeline.functionName });
  const RoleName = Role?.split('/').at(-1);
  const { PolicyNames = [] } = await iam.listRolePolicies({ RoleName });
  const name = { RoleName, PolicyName: PolicyNames[0] };
  const policy = JSON.parse(decodeURIComponent((await iam.getRolePolicy(name)).PolicyDocument ?? ''));
  const statements: Statement[] = policy.Statement;
  const setStatements = (Statement: Statement[]): Promise<unknown> =>
    iam.putRolePolicy({ ...name, PolicyDocument: JSON.stringify({ ...policy, Statement }) });

  const rights = statements.flatMap((statement) =>
    [statement.Action]
      .flat()
      .flatMap((Action) => [statement.Resource].flat().map((Resource) => ({ ...statement, Action, Resource }))),
  );
  const onS3 = rights.filter(({ Action }) => Action.startsWith('s3:'));
  assert.ok(onS3.length > 0, 'the role has no S3 action');
  for (const right of onS3) {
    await setStatements(rights.filter((other) => other !== right));
    await visit(`${right.Action} on ${right.Resource}`);
  }
  await setStatements(statements);
}
