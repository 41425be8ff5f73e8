/** The whole pipeline on this machine: uploads to the local server trigger the bundle that the stack deploys. */
import { AsyncFunction, type FunctionOptions } from './async-function.ts';
import { LocalServer } from './server.ts';

export interface LocalPipeline {
  readonly server: LocalServer;
  readonly solver: AsyncFunction;
  close(): Promise<void>;
}

/** The function reaches S3 at the server's own endpoint, unless `options` names another. */
export async function startPipeline(options: Partial<FunctionOptions> = {}, port: number = 0): Promise<LocalPipeline> {
  const server = await LocalServer.start(port);
  const solver = new AsyncFunction({ endpoint: server.target.endpoint, ...options });
  server.onEvent = (event) => solver.enqueue(event);
  return {
    server,
    solver,
    close: () => {
      solver.close();
      return server.close();
    },
  };
}
