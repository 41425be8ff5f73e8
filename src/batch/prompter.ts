/** Makes the pipeline look at an input again: by invoking the function, or else by uploading the file once more. */
import type { InputFile } from '../files/entry.ts';
import type { Connection } from './connection.ts';
import { SetupError } from './setup-error.ts';
import { digestOf, upload } from './uploads.ts';

export interface Uploaded {
  readonly file: InputFile;
  readonly key: string;
  readonly digest: string;
  /** Under KMS, each upload of the same bytes gets another. */
  etag: string;
}

export class Prompter {
  private readonly connection: Connection;
  private invoking = false;
  private prepared: Promise<void> | undefined;

  constructor(connection: Connection) {
    this.connection = connection;
  }

  /** Whether a prompt is an invocation, which costs no upload. */
  get invokes(): boolean {
    return this.invoking;
  }

  /** Checks the function, the first time only. */
  prepare(): Promise<void> {
    this.prepared ??= this.checkFunction();
    return this.prepared;
  }

  /** Finds out how prompts can go. @throws SetupError if the function is gone. */
  async checkFunction(): Promise<void> {
    this.invoking = (await this.connection.solver?.canInvoke()) ?? false;
  }

  async prompt(input: Uploaded): Promise<void> {
    try {
      if (this.invoking) return await this.connection.solver?.invoke(input.key);
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      this.invoking = false;
    }
    const bytes = await input.file.read();
    if (digestOf(bytes) !== input.digest) throw new Error('the file has changed since it was uploaded');
    input.etag = await upload(this.connection, input.key, bytes, input.digest);
  }
}
