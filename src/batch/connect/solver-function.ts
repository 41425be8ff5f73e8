/** The Lambda calls that the batch client makes. Both need `lambda:InvokeFunction`, and nothing else. */
import { InvokeCommand, type LambdaClient } from '@aws-sdk/client-lambda';
import { httpStatusOf } from '../../base/describe-error.ts';
import { eventFor } from '../../pipeline/keys.ts';
import { explainFailure } from '../failures/advice.ts';
import type { Target } from './target.ts';

const DRY_RUN_MS = 5000;

export class SolverFunction {
  private readonly client: LambdaClient;
  private readonly dryRunClient: LambdaClient;
  private readonly name: string;
  private readonly target: Target;

  /** `dryRunClient` never retries: some networks reach S3 and not Lambda, and that must not hold a batch up. */
  constructor(client: LambdaClient, dryRunClient: LambdaClient, name: string, target: Target) {
    this.client = client;
    this.dryRunClient = dryRunClient;
    this.name = name;
    this.target = target;
  }

  /** Returns once Lambda has queued an event for the key. @throws FatalError */
  async invoke(key: string): Promise<void> {
    const Payload = JSON.stringify(eventFor(this.target.inputBucket, key));
    await this.client.send(new InvokeCommand({ FunctionName: this.name, InvocationType: 'Event', Payload }));
  }

  /** Asks Lambda whether an invocation would be taken, and runs nothing. @throws FatalError if the function is gone. */
  async canInvoke(): Promise<boolean> {
    const command = new InvokeCommand({ FunctionName: this.name, InvocationType: 'DryRun', Payload: '{}' });
    return this.dryRunClient.send(command, { abortSignal: AbortSignal.timeout(DRY_RUN_MS) }).then(
      () => true,
      (error: Error) => {
        if (error.name !== 'ResourceNotFoundException') return httpStatusOf(error) === 429;
        throw explainFailure(error, 'Invoke', this.name, this.target);
      },
    );
  }
}
