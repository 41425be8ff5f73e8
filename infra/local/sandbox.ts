/** One execution environment of the function: a process that stays warm, and takes one invocation at a time. */
import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { DEFAULT_TIMEOUT_SECONDS } from '../construct/sizing.ts';
import { FUNCTION_NAME, OFFLINE, OUTPUT_BUCKET } from './environment.ts';
import type { Invocation, Reply } from './runtime.ts';

export interface SandboxOptions {
  readonly endpoint: string;
  /** Laid over the function's environment. */
  readonly environment?: Readonly<Record<string, string>>;
  readonly onLog?: (line: string) => void;
}

export class Sandbox {
  private readonly options: SandboxOptions;
  private child: ChildProcess | undefined;

  constructor(options: SandboxOptions) {
    this.options = options;
  }

  /** Undefined while the sandbox is cold. */
  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Never rejects. A timeout or a crash is an error in the reply, and the next invocation starts cold. */
  invoke(event: unknown, timeoutMs: number = 1000 * DEFAULT_TIMEOUT_SECONDS): Promise<Partial<Reply>> {
    const child = this.child ?? this.start();
    return new Promise((resolve) => {
      const finish = (reply: Partial<Reply>): void => {
        clearTimeout(timer);
        child.off('message', finish).off('exit', crash);
        resolve(reply);
      };
      const crash = (code: number | null, signal: string | null): void =>
        finish({ error: `the function's process ended (${signal ?? code})` });
      const timer = setTimeout(() => {
        finish({ error: `the function timed out after ${timeoutMs} ms` });
        this.kill();
      }, timeoutMs);
      child.on('message', finish).on('exit', crash);
      const invocation: Invocation = { event, requestId: randomUUID(), deadline: Date.now() + timeoutMs };
      // If the process is already gone, its exit says so.
      child.send(invocation, () => {});
    });
  }

  /** Ends the process, and waits until all of its log has been passed on. */
  async stop(): Promise<void> {
    const { child } = this;
    this.kill();
    if (child) await once(child, 'close');
  }

  kill(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private start(): ChildProcess {
    const { endpoint, environment, onLog } = this.options;
    const lambda = { AWS_LAMBDA_FUNCTION_NAME: FUNCTION_NAME, AWS_ENDPOINT_URL: endpoint, OUTPUT_BUCKET };
    const env = { ...OFFLINE, ...lambda, ...environment };
    const child = fork(join(import.meta.dirname, 'runtime.ts'), { env, execArgv: [], silent: true });
    for (const input of [child.stdout, child.stderr]) {
      if (input) createInterface({ input }).on('line', (line) => onLog?.(line));
    }
    child.on('exit', () => {
      if (this.child === child) this.child = undefined;
    });
    this.child = child;
    return child;
  }
}
