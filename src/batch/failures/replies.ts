/** A proxy or a captive portal can answer 200 with nothing, a web page or half a document. That is a failed attempt. */
import { Readable } from 'node:stream';
import type { MetadataBearer } from '@smithy/types';
import { describeError, httpStatusOf, isOutOfMemory } from '../../base/describe-error.ts';
import { MAX_FILE_BYTES } from '../../format/limits.ts';
import { NetworkError } from './errors.ts';

/** A field that every true reply of 200 has. For any other operation it is the ETag; Lambda answers 202 or 204. */
const TELLTALE_FIELDS = new Map([
  ['ListObjectsV2', 'IsTruncated'],
  ['CreateMultipartUpload', 'UploadId'],
  ['AssumeRole', 'Credentials'],
  ['AssumeRoleWithWebIdentity', 'Credentials'],
]);

interface Output extends MetadataBearer {
  Body?: unknown;
  readonly ContentLength?: number;
  readonly ContentType?: string;
}

export function notLike(service: string, reason: string): NetworkError {
  return new NetworkError(`the endpoint does not answer like ${service}: HTTP 200, but ${reason}`);
}

/** Passes on the result of an attempt, if it is the document that was asked for. @throws NetworkError if it is not. */
export async function checkReply<T extends { output: object }>(
  service: string,
  operation: string,
  attempt: Promise<T>,
): Promise<T> {
  const result = await attempt.catch((error: Error) => {
    throw httpStatusOf(error) === 200 ? notLike(service, 'the reply cannot be parsed') : error;
  });
  const output = result.output as Output;
  if (output.$metadata.httpStatusCode !== 200) return result;
  const field = TELLTALE_FIELDS.get(operation) ?? 'ETag';
  if (Reflect.get(output, field) === undefined) throw notLike(service, `the reply to ${operation} has no ${field}`);
  // A portal's page may have an ETag too, and a stored object may have any type. Only S3 gives a request id.
  if (output.ContentType?.startsWith('text/html') && !output.$metadata.requestId) {
    throw notLike(service, 'the reply is a web page');
  }
  if (output.Body instanceof Readable) {
    output.Body = await wholeBody(output.Body, output).catch((error: unknown) => {
      throw isOutOfMemory(error) ? error : notLike(service, describeError(error));
    });
  }
  return result;
}

/** Reading an object to its end has the SDK compare its checksum. */
async function wholeBody(body: Readable, { ContentLength }: Output): Promise<Readable> {
  if (ContentLength === undefined) throw new Error('the object has no length');
  return ContentLength > MAX_FILE_BYTES ? body : Readable.from(await body.toArray(), { objectMode: false });
}
