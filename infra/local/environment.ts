/** Keeps everything local away from AWS, and from the user's own profile. */
import { devNull } from 'node:os';
import { DUMMY_CREDENTIALS } from '../../src/batch/connect/dummy-credentials.ts';

export const REGION = 'us-east-1';
export const INPUT_BUCKET = 'highway2-input';
export const OUTPUT_BUCKET = 'highway2-output';
export const FUNCTION_NAME = 'highway2-local';

export const OFFLINE: Readonly<Record<string, string>> = {
  AWS_ACCESS_KEY_ID: DUMMY_CREDENTIALS.accessKeyId,
  AWS_SECRET_ACCESS_KEY: DUMMY_CREDENTIALS.secretAccessKey,
  AWS_REGION: REGION,
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  AWS_EC2_METADATA_DISABLED: 'true',
  CDK_DISABLE_CLI_TELEMETRY: 'true',
};

/** Replaces every AWS setting of this process. A client that names no endpoint gets `endpoint`. */
export function goOffline(endpoint: string): void {
  for (const name of Object.keys(process.env)) {
    if (name.startsWith('AWS_')) delete process.env[name];
  }
  Object.assign(process.env, OFFLINE, { AWS_ENDPOINT_URL: endpoint });
}
