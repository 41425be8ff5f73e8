/** The two identities that moto holds to a policy: a submitter, and the function. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REGION } from '../../infra/local/environment.ts';
import { ROOT } from '../../infra/local/script.ts';
import { ACCOUNT, iam, lambda } from './account.ts';
import type { Pipeline } from './workspace.ts';

interface Statement {
  readonly Action: string | string[];
}

/** A new user who has just the policy that docs/operating.md gives. Returns its credentials, as variables. */
export async function addSubmitter(UserName: string, pipeline: Pipeline): Promise<NodeJS.ProcessEnv> {
  const page = readFileSync(join(ROOT, 'docs', 'operating.md'), 'utf8');
  const blocks = [...page.matchAll(/^```json\n(.*?)^```$/gms)].map(([, block]) => block);
  const policy = blocks.find((block) => block.includes('"Statement"')) ?? assert.fail('the page has no policy');
  const { inputBucket: INPUT, outputBucket: OUTPUT, functionName: FUNCTION } = pipeline;
  const values: Record<string, string> = { INPUT, OUTPUT, FUNCTION, REGION, ACCOUNT };
  const PolicyDocument = policy.replace(/\b[A-Z]{2,}\b/g, (word) => values[word] ?? word);

  await iam.createUser({ UserName });
  await iam.putUserPolicy({ UserName, PolicyName: 'documented', PolicyDocument });
  const { AccessKey } = await iam.createAccessKey({ UserName });
  return { AWS_ACCESS_KEY_ID: AccessKey?.AccessKeyId, AWS_SECRET_ACCESS_KEY: AccessKey?.SecretAccessKey };
}

/** Calls `visit` once for each S3 action of the deployed role, while the role lacks that action. */
export async function withoutEachS3Action(pipeline: Pipeline, visit: (action: string) => Promise<void>): Promise<void> {
  const { Role } = await lambda.getFunctionConfiguration({ FunctionName: pipeline.functionName });
  const RoleName = Role?.split('/').at(-1);
  const { PolicyNames = [] } = await iam.listRolePolicies({ RoleName });
  const name = { RoleName, PolicyName: PolicyNames[0] };
  const policy = JSON.parse(decodeURIComponent((await iam.getRolePolicy(name)).PolicyDocument ?? ''));
  const statements: Statement[] = policy.Statement;
  const setStatements = (Statement: Statement[]): Promise<unknown> =>
    iam.putRolePolicy({ ...name, PolicyDocument: JSON.stringify({ ...policy, Statement }) });

  const actions = new Set(statements.flatMap(({ Action }) => Action).filter((action) => action.startsWith('s3:')));
  assert.ok(actions.size > 0, 'the role has no S3 action');
  for (const action of actions) {
    const rest = statements.map((old) => ({ ...old, Action: [old.Action].flat().filter((other) => other !== action) }));
    await setStatements(rest.filter(({ Action }) => Action.length > 0));
    await visit(action);
  }
  await setStatements(statements);
}
