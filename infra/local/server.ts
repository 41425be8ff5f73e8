/** AWS on one loopback port: fauxqs for S3 and its events, and the one Lambda call that the batch client makes. */
import { CreateBucketCommand, PutBucketNotificationConfigurationCommand, S3Client } from '@aws-sdk/client-s3';
import { CreateQueueCommand, DeleteMessageBatchCommand, ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { buildApp } from 'fauxqs';
import type { Target } from '../../src/batch/connect/target.ts';
import { FUNCTION_NAME, goOffline, INPUT_BUCKET, OUTPUT_BUCKET, REGION } from './environment.ts';
import { orderedStores } from './ordered-store.ts';
import { guardS3 } from './s3-guard.ts';

const QUEUE = 'highway2-uploads';
/** The account that fauxqs puts in its ARNs. */
const ACCOUNT = '000000000000';

export class LocalServer {
  /** Gets the events of uploads, once `forwardUploads` has run, and of asynchronous invocations. */
  onEvent: (event: unknown) => void = () => {};
  readonly target: Target & { readonly endpoint: string };
  readonly s3: S3Client;

  private readonly app: ReturnType<typeof buildApp>;
  private readonly closing = new AbortController();

  private constructor(app: ReturnType<typeof buildApp>, endpoint: string) {
    this.app = app;
    const names = { inputBucket: INPUT_BUCKET, outputBucket: OUTPUT_BUCKET, functionName: FUNCTION_NAME };
    this.target = { ...names, region: REGION, endpoint, local: true };
    this.s3 = new S3Client({ endpoint, forcePathStyle: true });
  }

  /** Port 0 takes any free one. Points this process's AWS settings at the server. */
  static async start(port: number = 0): Promise<LocalServer> {
    const app = buildApp({ logger: false, stores: await orderedStores() });
    guardS3(app);
    // fauxqs asks for no password and lets in every origin, so any web page could read the buckets.
    app.addHook('onRequest', async (request, reply) => (request.headers.origin ? reply.code(403).send() : undefined));
    app.post<{ Params: { name: string }; Body: Buffer }>(
      '/2015-03-31/functions/:name/invocations',
      (request, reply) => {
        const refuse = (status: number, type: string, message: string): unknown =>
          reply.code(status).header('x-amzn-errortype', type).send({ message });
        if (request.params.name.replace(/^arn:.*:function:/, '') !== FUNCTION_NAME) {
          return refuse(404, 'ResourceNotFoundException', 'Function not found');
        }
        const type = request.headers['x-amz-invocation-type'];
        if (type === 'DryRun') return reply.code(204).send();
        if (type !== 'Event') {
          return refuse(400, 'InvalidParameterValueException', 'Only Event and DryRun are served locally');
        }
        server.onEvent(JSON.parse(String(request.body)));
        return reply.code(202).send();
      },
    );

    const endpoint = await app.listen({ host: '127.0.0.1', port });
    goOffline(endpoint);
    const server = new LocalServer(app, endpoint);
    for (const Bucket of [INPUT_BUCKET, OUTPUT_BUCKET]) await server.s3.send(new CreateBucketCommand({ Bucket }));
    return server;
  }

  /** fauxqs cannot notify a function, so its events come by way of a queue. */
  async forwardUploads(): Promise<void> {
    const sqs = new SQSClient({ endpoint: this.target.endpoint, useQueueUrlAsEndpoint: false });
    const { QueueUrl } = await sqs.send(new CreateQueueCommand({ QueueName: QUEUE }));
    const QueueArn = `arn:aws:sqs:${REGION}:${ACCOUNT}:${QUEUE}`;
    await this.s3.send(
      new PutBucketNotificationConfigurationCommand({
        Bucket: INPUT_BUCKET,
        NotificationConfiguration: { QueueConfigurations: [{ QueueArn, Events: ['s3:ObjectCreated:*'] }] },
      }),
    );
    void this.poll(sqs, QueueUrl).finally(() => sqs.destroy());
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.s3.destroy();
    await this.app.close();
  }

  private async poll(sqs: SQSClient, QueueUrl: string | undefined): Promise<void> {
    const abortSignal = this.closing.signal;
    try {
      for (;;) {
        const receive = new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10, WaitTimeSeconds: 20 });
        const { Messages = [] } = await sqs.send(receive, { abortSignal });
        for (const { Body = '{}' } of Messages) this.onEvent(JSON.parse(Body));
        const Entries = Messages.map(({ ReceiptHandle }, index) => ({ Id: String(index), ReceiptHandle }));
        if (Entries.length > 0) await sqs.send(new DeleteMessageBatchCommand({ QueueUrl, Entries }), { abortSignal });
      }
    } catch (error) {
      if (!abortSignal.aborted) throw error;
    }
  }
}
