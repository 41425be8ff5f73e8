/** AWS on one loopback port: fauxqs for S3 and its events, and the one Lambda call that the batch client makes. */
import { buildApp } from 'fauxqs';
import type { Target } from '../../src/batch/connect/target.ts';
import { eventFor } from '../../src/pipeline/keys.ts';
import { FUNCTION_NAME, goOffline, INPUT_BUCKET, OUTPUT_BUCKET, REGION } from './environment.ts';
import { guardS3 } from './s3-guard.ts';
import { createStore, type S3Store, type Stores } from './store.ts';

export class LocalServer {
  /** Gets the events of uploads to the input bucket, and of asynchronous invocations. */
  onEvent: (event: unknown) => void = () => {};
  readonly target: Target & { readonly endpoint: string };
  readonly store: S3Store;
  readonly close: () => Promise<void>;

  private constructor(store: S3Store, endpoint: string, close: () => Promise<void>) {
    const names = { inputBucket: INPUT_BUCKET, outputBucket: OUTPUT_BUCKET, functionName: FUNCTION_NAME };
    this.target = { ...names, region: REGION, endpoint, local: true };
    this.store = store;
    this.close = close;
  }

  /** Port 0 takes any free one. Points this process's AWS settings at the server. */
  static async start(port: number = 0): Promise<LocalServer> {
    const s3Store = await createStore();
    // buildApp makes the other stores itself.
    const app = buildApp({ logger: false, stores: { s3Store } as Stores });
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

    for (const bucket of [INPUT_BUCKET, OUTPUT_BUCKET]) s3Store.createBucket(bucket);
    // fauxqs's own dispatcher cannot notify a function. A dispatcher hears only of a bucket that has a configuration.
    s3Store.putBucketNotificationConfiguration(INPUT_BUCKET, { queueConfigurations: [], topicConfigurations: [] });
    s3Store.notificationDispatcher = {
      validateConfiguration: () => {},
      notify: ({ eventName, bucket, key }) => {
        if (eventName.startsWith('ObjectCreated:')) server.onEvent(eventFor(bucket, key));
      },
    };

    const endpoint = await app.listen({ host: '127.0.0.1', port });
    goOffline(endpoint);
    const server = new LocalServer(s3Store, endpoint, () => app.close());
    return server;
  }
}
