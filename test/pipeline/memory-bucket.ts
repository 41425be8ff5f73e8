/** A bucket in memory, for tests that control the order or the clock. */
import { createHash } from 'node:crypto';

export const etagOf = (data) => createHash('md5').update(data).digest('hex');

export const httpError = (httpStatusCode, name) =>
  Object.assign(new Error(name), { name, $metadata: { httpStatusCode } });

export class MemoryBucket {
  readonly name: string;
  readonly objects = new Map();
  /** Stands around each call of a job, to delay it, fail it or answer in its place. */
  intercept = async (_action: string, perform: () => unknown) => perform();

  constructor(name: string) {
    this.name = name;
  }

  put(key, data, metadata = {}) {
    const bytes = Buffer.from(data);
    this.objects.set(key, { bytes, etag: etagOf(bytes), size: bytes.length, metadata });
  }

  text = (key) => this.objects.get(key)?.bytes.toString();

  read = (key) => this.intercept('read', () => this.objects.get(key));
  head = (key) => this.intercept('head', () => this.objects.get(key));
  lists = (key) => this.intercept('lists', () => this.objects.has(key));
  write = (key, bytes, _type, metadata, only) =>
    this.intercept('write', () => this.require(key, only) ?? this.put(key, bytes, metadata));
  remove = (key, only) => this.intercept('remove', () => this.require(key, only) ?? this.objects.delete(key));

  /** Refuses a precondition as S3 does. */
  require(key, { IfMatch, IfNoneMatch } = {}) {
    const object = this.objects.get(key);
    if (IfMatch && !object) throw httpError(404, 'NoSuchKey');
    if (IfMatch ? IfMatch !== `"${object.etag}"` : IfNoneMatch && object) throw httpError(412, 'PreconditionFailed');
  }
}
