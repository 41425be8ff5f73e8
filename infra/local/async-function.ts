/** Lambda's asynchronous invocation: a queue, a few sandboxes, two retries, and a place for what still fails. */
import { setTimeout as sleep } from 'node:timers/promises';
import { RETRIES } from '../construct/sizing.ts';
import { Sandbox, type SandboxOptions } from './sandbox.ts';

const SANDBOXES = 2;
/** Lambda waits one minute and then two. */
const RETRY_PAUSE_MS = 100;

export interface Failure {
  readonly event: unknown;
  readonly error: string;
  readonly attempts: number;
}

export interface FunctionOptions extends SandboxOptions {
  /** Stands in for the failure queue. */
  readonly onFailure?: (failure: Failure) => void;
}

export class AsyncFunction {
  readonly sandboxes: readonly Sandbox[];

  private readonly onFailure: FunctionOptions['onFailure'];
  private readonly free: Sandbox[];
  private readonly waiting: ((sandbox: Sandbox) => void)[] = [];
  private readonly running = new Set<Promise<void>>();
  private closed = false;

  constructor(options: FunctionOptions) {
    this.onFailure = options.onFailure;
    this.sandboxes = Array.from({ length: SANDBOXES }, () => new Sandbox(options));
    this.free = [...this.sandboxes];
  }

  enqueue(event: unknown): void {
    const delivery = this.deliver(event).finally(() => this.running.delete(delivery));
    this.running.add(delivery);
  }

  /** Resolves once every event so far has succeeded or used up its retries. */
  async idle(): Promise<void> {
    while (this.running.size > 0) await Promise.all(this.running);
  }

  close(): void {
    this.closed = true;
    for (const sandbox of this.sandboxes) sandbox.kill();
  }

  private async deliver(event: unknown): Promise<void> {
    for (let attempts = 1; ; attempts++) {
      const sandbox = this.free.pop() ?? (await new Promise<Sandbox>((resolve) => this.waiting.push(resolve)));
      const { error } = this.closed ? {} : await sandbox.invoke(event);
      const next = this.waiting.shift();
      if (next) next(sandbox);
      else this.free.push(sandbox);

      if (error === undefined || this.closed) return;
      if (attempts > RETRIES) return this.onFailure?.({ event, error, attempts });
      await sleep(attempts * RETRY_PAUSE_MS);
    }
  }
}
