/** The process that a local function runs in: it loads the bundle, and runs the invocations that its parent sends. */
import { createRequire } from 'node:module';
import { BUNDLE_FOLDER } from '../bundle.ts';

export interface Invocation {
  readonly event: unknown;
  readonly requestId: string;
  /** As from `Date.now()`. */
  readonly deadline: number;
}

export interface Reply {
  /** What the handler threw, if it did. */
  readonly error?: string;
  /** What the process holds now, in objects and buffers. Exact only under `--expose-gc`. */
  readonly liveBytes: number;
}

const { handler }: { handler: (event: unknown, context: object) => Promise<void> } = createRequire(import.meta.url)(
  BUNDLE_FOLDER,
);

process.on('message', async ({ event, requestId, deadline }: Invocation) => {
  const context = {
    functionName: process.env.AWS_LAMBDA_FUNCTION_NAME,
    awsRequestId: requestId,
    getRemainingTimeInMillis: () => deadline - Date.now(),
  };
  const error = await handler(event, context).then(
    () => undefined,
    (thrown: Error) => thrown.message,
  );
  // Buffers are freed in the background, which only the next collection waits for.
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const reply: Reply = { error, liveBytes: heapUsed + arrayBuffers };
  process.send?.(reply);
});
process.on('disconnect', () => process.exit());
