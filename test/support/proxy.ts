/** Stands between a client and the local server, to watch S3 calls, hold them back, or break them. */
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';

export interface Call {
  action: string;
  bucket: string;
  /** An object's key, or the name or ARN of the function that is invoked. */
  key: string;
  /** What a listing asks for. */
  prefix?: string;
  /** The access key and the scope of the signature. */
  signer?: string;
}

/**
 * `reset` and `stall` come before the server sees the call; `lost-reply`, `cut-body` and `stalled-body`
 * after. `{ status }` answers in the server's place, and with `bodyStart` never finishes. `{ rewrite }` passes on
 * another body as if it were whole.
 */
export type Fault =
  | 'reset'
  | 'stall'
  | 'lost-reply'
  | 'cut-body'
  | 'stalled-body'
  | { status: number; code?: string; message?: string; headers?: Record<string, string>; bodyStart?: string }
  | { rewrite: (body: string) => string; headers?: Record<string, string> };

export const SERVER_ERROR: Fault = { status: 500, code: 'InternalError' };
export const DENIED: Fault = { status: 403, code: 'AccessDenied' };

const ACTIONS = { GET: 'GetObject', HEAD: 'HeadObject', PUT: 'PutObject', DELETE: 'DeleteObject', POST: 'PostObject' };

export async function startProxy(upstream: string) {
  const { hostname, port } = new URL(upstream);
  const server = createServer(async (incoming, outgoing) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const call = { ...describe(incoming), signer: /Credential=([^,]*)/.exec(incoming.headers.authorization)?.[1] };
    proxy.calls.push(call);
    const fault = await proxy.intercept(call);
    if (fault === 'stall') return;
    if (fault === 'reset') return outgoing.destroy();
    if (fault?.status) {
      const { code, message = 'injected' } = fault;
      const xml = `<Error><Code>${code}</Code><Message>${message}</Message></Error>`;
      const error = ['Invoke', 'DryRun'].includes(call.action) ? JSON.stringify({ message }) : xml;
      outgoing.writeHead(fault.status, fault.headers);
      return fault.bodyStart && call.action === 'GetObject' ? outgoing.write(fault.bodyStart) : outgoing.end(error);
    }

    const { url, method, headers } = incoming;
    const path = proxy.pageSize && call.action === 'ListObjects' ? `${url}&max-keys=${proxy.pageSize}` : url;
    const forwarded = request({ hostname, port, path, method, headers }).end(body);
    try {
      const [response] = await once(forwarded, 'response');
      const reply = await buffer(response);
      if (fault?.rewrite) {
        const other = Buffer.from(fault.rewrite(String(reply)));
        const kept = fault.headers ?? response.headers;
        return outgoing.writeHead(200, { ...kept, 'content-length': other.length }).end(other);
      }
      if (fault === 'lost-reply' || (fault && reply.length === 0)) return outgoing.destroy();
      outgoing.writeHead(response.statusCode, { ...response.headers, ...proxy.extraHeaders });
      if (!fault) return outgoing.end(reply);
      // All but the last digit and line feed, which would be a valid input by itself.
      outgoing.write(reply.subarray(0, -2), () => fault === 'cut-body' && outgoing.destroy());
    } catch {
      outgoing.destroy();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const proxy = {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    calls: [] as Call[],
    intercept: (_call: Call): Fault | undefined | Promise<Fault | undefined> => undefined,
    /** Cuts listings into pages of this many keys, where the server's own have 1,000. */
    pageSize: 0,
    /** Added to each of the server's responses. */
    extraHeaders: {},
    reset() {
      proxy.pageSize = 0;
      proxy.extraHeaders = {};
      proxy.calls = [];
      proxy.intercept = () => undefined;
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return proxy;
}

function describe({ url, method, headers }): Call {
  const [, bucket, key = ''] = /^\/([^/?]*)(?:\/([^?]*))?/.exec(url);
  const invocation = headers['x-amz-invocation-type'];
  if (invocation) {
    return {
      action: invocation === 'DryRun' ? 'DryRun' : 'Invoke',
      bucket: '',
      key: decodeURIComponent(url.split('/')[3]),
    };
  }
  if (key !== '') return { action: ACTIONS[method], bucket, key: decodeURIComponent(key) };
  return { action: 'ListObjects', bucket, key, prefix: new URLSearchParams(url.split('?')[1]).get('prefix') ?? '' };
}
