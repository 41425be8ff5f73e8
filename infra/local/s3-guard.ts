/**
 * Keeps from fauxqs the S3 requests that it would misread. It takes any PUT or DELETE on a key for the object
 * itself, so that a request to tag an object would replace it, and it reads some content types as another service's.
 */
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { buildApp } from 'fauxqs';

type App = ReturnType<typeof buildApp>;

/**
 * S3 tells its operations apart by the method, the target and the names in the query. These are served, as are the
 * three on a bucket for which `isServed` also looks at the body.
 */
const SERVED = new Set([
  ...['GET', 'HEAD', 'DELETE'].flatMap((method) => [`${method} bucket`, `${method} object`]),
  'PUT object',
  ...['GET', 'PUT', 'DELETE'].map((method) => `${method} bucket?lifecycle`),
  'GET object?attributes',
  'GET object?partNumber=',
  'POST object?uploads',
  'PUT object?partNumber=&uploadId=',
  'POST object?uploadId=',
  'DELETE object?uploadId=',
]);
/** An upload from an HTML form has no query. */
const FORM_UPLOAD = /^POST bucket multipart\/form-data/;

/** Names in a query that select no operation: the SDK's label, a presigned URL's, and a listing's or a download's. */
const OPTION =
  /^(x-id|x-amz-.*|AWSAccessKeyId|Signature|Expires|list-type|prefix|delimiter|start-after|marker|continuation-token|max-keys|encoding-type|fetch-owner|response-.*)$/i;

/** These make a write partial or a deletion conditional, and fauxqs would carry it out in full. */
const QUALIFIER = /^(PUT (content-range|x-amz-write-offset-bytes)|DELETE (x-amz-)?if-.*)$/;
const QUALIFIED_DELETION = /<(VersionId|ETag|LastModifiedTime|Size)>/;

const NOT_IMPLEMENTED =
  '<Error><Code>NotImplemented</Code><Message>The local pipeline does not implement this request.</Message></Error>';

interface S3Request {
  Params: { bucket?: string; '*'?: string };
  Querystring: Record<string, unknown>;
  Body: Buffer | undefined;
}

export function guardS3(app: App): void {
  // fauxqs's own parser stops at 11 MiB, and the function writes larger answers than that in one request.
  app.removeContentTypeParser('*');
  app.addContentTypeParser('*', (_: unknown, body: Readable) => buffer(body));

  // The content type is hidden while the body is read, so that every body goes to that parser.
  const contentTypes = new WeakMap<object, string | undefined>();
  app.addHook<S3Request>('onRequest', async ({ params, raw }) => {
    if (params.bucket === undefined) return;
    contentTypes.set(raw, raw.headers['content-type']);
    delete raw.headers['content-type'];
  });

  app.addHook<S3Request>('preValidation', async (request, reply) => {
    const { method, params, query, raw } = request;
    if (params.bucket === undefined) return undefined;
    raw.headers['content-type'] = contentTypes.get(raw);
    // S3 knows a streamed upload by this header, and fauxqs only by an encoding that some clients do not name.
    if (String(raw.headers['x-amz-content-sha256']).startsWith('STREAMING-')) {
      raw.headers['content-encoding'] = 'aws-chunked';
    }
    // No parser runs for an empty body, and fauxqs cannot store a missing one.
    request.body ??= Buffer.alloc(0);
    const operation = operationOf(method, params, query);
    // MinIO's clients ask this before all else. An empty answer means us-east-1.
    if (operation === 'GET bucket?location') return reply.type('application/xml').send('<LocationConstraint/>');
    if (isServed(operation, raw.headers, request.body)) return undefined;
    return reply.code(501).type('application/xml').send(NOT_IMPLEMENTED);
  });
}

/** Such as `PUT object?tagging`. An `=` marks a name that has a value. */
function operationOf(method: string, params: S3Request['Params'], query: S3Request['Querystring']): string {
  const names = Object.keys(query)
    .filter((name) => !OPTION.test(name))
    .map((name) => (query[name] ? `${name}=` : name));
  return `${method} ${params['*'] ? 'object' : 'bucket'}${names.length > 0 ? '?' : ''}${names.sort().join('&')}`;
}

function isServed(operation: string, headers: NodeJS.Dict<unknown>, body: Buffer): boolean {
  const [method] = operation.split(' ');
  if (Object.keys(headers).some((name) => QUALIFIER.test(`${method} ${name}`))) return false;
  if (operation === 'POST bucket?delete') return !QUALIFIED_DELETION.test(String(body));
  // An upload that lacks its key would be dropped, and answered with 200.
  if (operation === 'PUT bucket') return body.length === 0 || body.includes('<CreateBucketConfiguration');
  return SERVED.has(operation) || FORM_UPLOAD.test(`${operation} ${headers['content-type']}`);
}
