/** The S3 calls that a job makes. Each can have one time limit around the request and its body. */
import type { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import type { HttpResponse } from '@smithy/types';
import { httpStatusOf } from '../base/describe-error.ts';
import { failedIn } from './failed-call.ts';
import { decodeKey } from './keys.ts';

/** The metadata in which `submit` states the digest of an input, and the function repeats it on the report. */
export const INPUT_SHA256 = 'input-sha256';

const UNSUPPORTED_CHECKSUM = /^x-amz-checksum-(?!(crc32c?|crc64nvme|sha1|sha256)$)/;

export type Metadata = Readonly<Record<string, string>>;

export interface ObjectHead {
  /** Without quotes. */
  readonly etag: string;
  readonly size: number;
  readonly metadata: Metadata;
}

export interface StoredObject extends ObjectHead {
  /** Undefined if the object is larger than was asked for. */
  readonly bytes: Uint8Array | undefined;
}

export interface ListedObject {
  readonly key: string;
  readonly etag: string;
  readonly size: number;
  /** As from `Date.now()`, in whole seconds. */
  readonly modified?: number;
}

/** S3 changes an object only if it has the ETag `IfMatch`, or with `IfNoneMatch` only if there is none. */
export interface Precondition {
  readonly IfMatch?: string;
  readonly IfNoneMatch?: '*';
}

export interface PageRange {
  readonly Prefix: string;
  readonly StartAfter?: string;
  readonly ContinuationToken?: string;
  readonly MaxKeys?: number;
}

export interface Page {
  readonly entries: readonly ListedObject[];
  readonly next: string | undefined;
}

/** Only "no such key" reads as undefined. A 403 or a missing bucket says nothing about the key, and throws. */
export class Bucket {
  readonly name: string;
  protected readonly client: S3Client;
  private readonly timeoutMs: (() => number) | undefined;

  /** `timeoutMs` gives the time limit of the next call. Without it, the client must end a stall. */
  constructor(client: S3Client, name: string, timeoutMs?: () => number) {
    this.client = client;
    this.name = name;
    this.timeoutMs = timeoutMs;
  }

  read(key: string, maxBytes: number): Promise<StoredObject | undefined> {
    return this.call('GetObject', key, async (abortSignal) => {
      const command = new GetObjectCommand({ Bucket: this.name, Key: key });
      skipUnsupportedChecksums(command);
      const response = await this.client.send(command, { abortSignal }).catch(undefinedIf('NoSuchKey'));
      if (!response) return undefined;
      const body = response.Body as Readable;
      abortSignal.addEventListener('abort', () => body.destroy());
      try {
        const head = headOf(response);
        return { ...head, bytes: head.size > maxBytes ? undefined : await collect(body, head.size) };
      } finally {
        // A body that is neither read nor destroyed keeps its socket, and 50 of those freeze the client.
        body.destroy();
      }
    });
  }

  head(key: string): Promise<ObjectHead | undefined> {
    return this.call('HeadObject', key, async (abortSignal) => {
      const command = new HeadObjectCommand({ Bucket: this.name, Key: key });
      return this.client.send(command, { abortSignal }).then(headOf, undefinedIf('NotFound'));
    });
  }

  /** Whether a listing has the key. A key sorts before all others that start with it. */
  async lists(key: string): Promise<boolean> {
    const { entries } = await this.page({ Prefix: key, MaxKeys: 1 });
    return entries[0]?.key === key;
  }

  async write(key: string, bytes: Uint8Array, type: string, metadata: Metadata, only?: Precondition): Promise<void> {
    const object = { Bucket: this.name, Key: key, Body: bytes, ContentType: type, Metadata: metadata, ...only };
    await this.call('PutObject', key, (abortSignal) => this.client.send(new PutObjectCommand(object), { abortSignal }));
  }

  async remove(key: string, only?: Precondition): Promise<void> {
    const command = new DeleteObjectCommand({ Bucket: this.name, Key: key, ...only });
    await this.call('DeleteObject', key, (abortSignal) => this.client.send(command, { abortSignal }));
  }

  protected page(range: PageRange): Promise<Page> {
    return this.call('ListObjectsV2', range.Prefix, async (abortSignal) => {
      // XML cannot carry every key, so ask for them encoded. A server that obliges says so.
      const command = new ListObjectsV2Command({ Bucket: this.name, EncodingType: 'url', ...range });
      const response = await this.client.send(command, { abortSignal });
      const entries = (response.Contents ?? []).map(({ Key = '', ETag, Size = 0, LastModified }) => ({
        key: response.EncodingType === 'url' ? decodeKey(Key) : Key,
        etag: bareEtag(ETag),
        size: Size,
        modified: LastModified?.getTime(),
      }));
      return { entries, next: response.NextContinuationToken };
    });
  }

  /** The SDK's own timeouts stop at a response's headers. */
  private async call<T>(operation: string, key: string, work: (abortSignal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const ms = this.timeoutMs?.();
    const timer = ms === undefined ? undefined : setTimeout(() => controller.abort(), ms);
    try {
      return await work(controller.signal);
    } catch (error) {
      const call = { operation, bucket: this.name, key };
      if (!controller.signal.aborted) throw failedIn(call, error);
      throw failedIn(call, new Error(`${operation} did not finish within ${ms?.toFixed()} ms`, { cause: error }));
    } finally {
      clearTimeout(timer);
    }
  }
}

/** To a role that may list only a prefix, S3 can answer 403 for a missing key. A listing tells that from a denial. */
export async function rethrowUnlessMissing(bucket: Bucket, key: string, error: Error): Promise<undefined> {
  if (httpStatusOf(error) !== 403 || (await bucket.lists(key))) throw error;
}

/** An ETag has quotes in a header and a listing, but none in an event. */
export function bareEtag(etag: string | undefined): string {
  if (!etag) throw new Error('S3 gave no ETag');
  return etag.replaceAll('"', '');
}

/** The SDK throws on a checksum that it cannot compute, such as SHA512 or XXHASH3, so it is shown only the others. */
function skipUnsupportedChecksums(command: GetObjectCommand): void {
  command.middlewareStack.add(
    (next) => async (args) => {
      const result = await next(args);
      const { headers } = result.response as HttpResponse;
      for (const name of Object.keys(headers)) {
        if (UNSUPPORTED_CHECKSUM.test(name)) delete headers[name];
      }
      return result;
    },
    // The last middleware to get the request is the first to get the response.
    { step: 'deserialize', priority: 'low' },
  );
}

function headOf(response: { ETag?: string; ContentLength?: number; Metadata?: Metadata }): ObjectHead {
  if (response.ContentLength === undefined) throw new Error('S3 gave no Content-Length');
  return { etag: bareEtag(response.ETag), size: response.ContentLength, metadata: response.Metadata ?? {} };
}

/** The start of a file can be a valid input by itself, so a body must be whole before anyone sees it. */
async function collect(body: AsyncIterable<Uint8Array>, size: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(size);
  let length = 0;
  for await (const chunk of body) {
    bytes.set(chunk, length);
    length += chunk.length;
  }
  if (length !== size) throw new Error(`the body ended after ${length} of ${size} bytes`);
  return bytes;
}

function undefinedIf(name: string): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof Error && error.name === name) return undefined;
    throw error;
  };
}
