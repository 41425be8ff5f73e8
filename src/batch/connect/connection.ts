/** The AWS clients for a pipeline, deployed or local. Every request gets the retry policy, and advice if it fails. */
import { setTimeout as sleep } from 'node:timers/promises';
import { LambdaClient } from '@aws-sdk/client-lambda';
import { S3Client } from '@aws-sdk/client-s3';
import type { MiddlewareStack } from '@smithy/types';
import type { Retry } from '../../pipeline/function-backoff.ts';
import { explainFailure } from '../failures/advice.ts';
import { ClientBackoff } from '../failures/client-backoff.ts';
import { Denials } from '../failures/denials.ts';
import { checkReply } from '../failures/replies.ts';
import { Transport, type TransportOptions } from '../network/transport.ts';
import { BatchBucket } from './batch-bucket.ts';
import { addressedTo, endpointOf, type Service } from './endpoints.ts';
import { NO_PROFILE, type Profile } from './profile.ts';
import { Credentials } from './sign-in.ts';
import { SolverFunction } from './solver-function.ts';
import type { Target } from './target.ts';

/** How long to go on looking for new credentials, once those in use have expired. */
const RENEWAL_MS = 120_000;

export interface ClientOptions extends Pick<TransportOptions, 'stallMs'> {
  /** How many files are in flight at once. */
  readonly concurrency: number;
  /** How long a failing request is retried, and how long `submit` waits with no new result. */
  readonly timeoutMs: number;
  /** The clock by which `submit` waits for results. */
  readonly clock: { now(): number; sleep(ms: number): Promise<void> };
  /** Gets a line for the user whenever the client is held up. */
  readonly tell: (line: string) => void;
  /** Gets the current code of the MFA device that a profile names. */
  readonly askMfaCode?: (serial: string) => Promise<string>;
}

export const DEFAULT_OPTIONS: ClientOptions = {
  concurrency: 16,
  // Lambda holds a throttled event back for 5 minutes or more, and a new bucket takes up to 15 to settle.
  timeoutMs: 20 * 60_000,
  stallMs: 30_000,
  clock: { now: () => performance.now(), sleep },
  tell: () => {},
};

export interface Connection extends ClientOptions {
  readonly target: Target;
  readonly inputs: BatchBucket;
  readonly outputs: BatchBucket;
  /** Absent if the target names no function. */
  readonly solver?: SolverFunction;
  readonly denials: Denials;
  readonly traffic: Transport['traffic'];
}

/** Any pipeline but the local one needs its `profile`, from `readProfile`. @throws FatalError */
export function connect(
  target: Target,
  chosen: Partial<ClientOptions> = {},
  profile: Profile = NO_PROFILE,
): Connection {
  const options = { ...DEFAULT_OPTIONS, ...chosen };
  const { timeoutMs, tell } = options;
  const { env } = process;
  const { settings } = profile;
  const region = target.region || env.AWS_REGION || settings.region || env.AWS_DEFAULT_REGION || undefined;
  const transport = new Transport({ ...options, environment: target.local ? {} : env, caBundle: settings.ca_bundle });
  const denials = new Denials();

  // Signing in has retries of its own, since reaching STS or SSO says nothing about the pipeline.
  const signInRetries = new ClientBackoff(timeoutMs, tell);
  const credentials = new Credentials(target, {
    profile,
    region,
    transport,
    retries: signInRetries,
    clientPlugins: [errorHandling(target, denials, (attempt) => signInRetries.run(attempt))],
    mfaCodeProvider: options.askMfaCode,
  });
  const identity = { region, profile: profile.name, credentials: credentials.provider };
  const configOf = (service: Service): object => {
    const address = addressedTo(endpointOf(service, profile, target.endpoint));
    return { ...identity, ...address, requestHandler: transport, maxAttempts: 1 };
  };
  const retries = new ClientBackoff(timeoutMs, tell, Math.min(RENEWAL_MS, timeoutMs));
  const shared = errorHandling(target, denials, (attempt) => retries.run(() => credentials.renewIfExpired(attempt)));
  const s3 = new S3Client(configOf('S3'));
  s3.middlewareStack.use(shared);
  const solverNamed = (name: string): SolverFunction => {
    const [lambda, dryRun] = [new LambdaClient(configOf('LAMBDA')), new LambdaClient(configOf('LAMBDA'))];
    lambda.middlewareStack.use(shared);
    return new SolverFunction(lambda, dryRun, name, target);
  };
  return {
    ...options,
    target,
    inputs: new BatchBucket(s3, target.inputBucket),
    outputs: new BatchBucket(s3, target.outputBucket),
    solver: target.functionName ? solverNamed(target.functionName) : undefined,
    denials,
    traffic: transport.traffic,
  };
}

/** Fits the client of any service. */
interface Plugin {
  applyToStack<Input extends object, Output extends object>(stack: MiddlewareStack<Input, Output>): void;
}

/** The outermost middleware, so that each attempt gets current credentials and a new signature. */
function errorHandling(target: Target, denials: Denials, retry: Retry): Plugin {
  return {
    applyToStack: (stack) =>
      stack.add(
        (next, { clientName = '', commandName = '' }) =>
          (args) => {
            const { Bucket, FunctionName, RoleArn } = args.input as Record<string, string>;
            const [service, operation] = [clientName.replace(/Client$/, ''), commandName.replace(/Command$/, '')];
            const explain = (error: Error): Promise<never> =>
              Promise.reject(explainFailure(error, operation, Bucket ?? FunctionName ?? RoleArn, target));
            return denials.watch(operation, retry(() => checkReply(service, operation, next(args))).catch(explain));
          },
        { step: 'initialize', priority: 'high' },
      ),
  };
}
