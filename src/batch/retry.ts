/** Asks the function to look again at every input that lacks a current result. */
import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import pMap from 'p-map';
import { describeError } from '../format/describe-error.ts';
import { withDeadline } from '../pipeline/deadline.ts';
import { encodeKey, findKeyProblem } from '../pipeline/keys.ts';
import { type Connection, clientConfig } from './connection.ts';
import { persist, SetupError } from './faults.ts';
import { statusOf } from './status.ts';

export interface Retried {
  readonly key: string;
  /** Why the function was not invoked, if it was not. */
  readonly problem?: string;
}

/** Returns once Lambda has queued the events, one for each key so that each has its own time and retries. */
export async function retry(connection: Connection, prefix: string): Promise<Retried[]> {
  const { target, concurrency, timeoutMs } = connection;
  const { functionName } = target;
  if (!functionName) throw new SetupError('no function to invoke: pass --function, or --outputs');
  const due = (await statusOf(connection, prefix)).filter(
    ({ status }) => status === 'stale' || status === 'unanswered',
  );

  const lambda = new LambdaClient(clientConfig(target));
  const invoke = async ({ key }: { key: string }): Promise<Retried> => {
    const problem = findKeyProblem(key);
    if (problem) return { key, problem };
    const Payload = JSON.stringify(eventFor(target.inputBucket, key));
    const command = new InvokeCommand({ FunctionName: functionName, InvocationType: 'Event', Payload });
    try {
      await persist(target, 'lambda:InvokeFunction', functionName, () =>
        withDeadline('Invoke', timeoutMs, ({ signal }) => lambda.send(command, { abortSignal: signal })),
      );
      return { key };
    } catch (error) {
      if (error instanceof SetupError) throw error;
      return { key, problem: describeError(error) };
    }
  };
  return pMap(due, invoke, { concurrency }).finally(() => lambda.destroy());
}

/** As much of an upload's event as the function reads. */
function eventFor(bucket: string, key: string): object {
  const s3 = { bucket: { name: bucket }, object: { key: encodeKey(key) } };
  return { Records: [{ eventVersion: '2.1', eventSource: 'aws:s3', eventName: 'ObjectCreated:Put', s3 }] };
}
