/** The batch client's way to a pipeline, deployed or local. */
import { S3Client } from '@aws-sdk/client-s3';
import { BatchBucket } from './batch-bucket.ts';
import type { Target } from './target.ts';

export const DUMMY_CREDENTIALS = { accessKeyId: 'local', secretAccessKey: 'local' } as const;

const MAX_ATTEMPTS = 5;

export interface Settings {
  /** How many files are in flight at once. */
  readonly concurrency: number;
  /** How long one request may take, and how long `submit` waits with no new result. */
  readonly timeoutMs: number;
}

export const DEFAULT_SETTINGS: Settings = { concurrency: 16, timeoutMs: 300_000 };

export interface Connection extends Settings {
  readonly target: Target;
  readonly inputs: BatchBucket;
  readonly outputs: BatchBucket;
  close(): void;
}

interface ClientConfig {
  readonly region: string | undefined;
  readonly endpoint: string | undefined;
  readonly credentials: { accessKeyId: string; secretAccessKey: string } | undefined;
  readonly maxAttempts: number;
  readonly requestHandler: { connectionTimeout: number; socketTimeout: number };
}

export function clientConfig({ region, endpoint, local }: Target): ClientConfig {
  return {
    region,
    endpoint,
    credentials: local ? { ...DUMMY_CREDENTIALS } : undefined,
    maxAttempts: MAX_ATTEMPTS,
    // A silent socket is retried long before the deadline of the whole call gives up on it.
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 30_000 },
  };
}

export function connect(target: Target, settings: Settings = DEFAULT_SETTINGS): Connection {
  const forcePathStyle = Boolean(target.endpoint || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL);
  const s3 = new S3Client({ ...clientConfig(target), forcePathStyle });
  return {
    ...settings,
    target,
    inputs: new BatchBucket(s3, target.inputBucket, () => settings.timeoutMs),
    outputs: new BatchBucket(s3, target.outputBucket, () => settings.timeoutMs),
    close: () => s3.destroy(),
  };
}
