/**
 * Wraps the SDK's HTTP handler, to abort a request that has stalled and never one that is only slow. The SDK's own
 * `socketTimeout` cannot: over TLS it sees no progress inside one large write.
 *
 * A response is handed over whole, so a cut body is a failed request, and is retried like any other.
 */
import { Readable } from 'node:stream';
import { HttpRequest, HttpResponse } from '@smithy/core/protocols';
import { describeError } from '../../base/describe-error.ts';
import { MAX_FILE_BYTES } from '../../format/limits.ts';
import { NetworkError, rethrowIfFatal } from '../failures/errors.ts';
import type { Environment } from './proxy.ts';
import { findRoute, type Route } from './route.ts';

const CHUNK_BYTES = 64 * 1024;
/**
 * Bytes that a socket has taken may wait unseen in the system or a proxy. So an upload gets a millisecond more for each
 * byte that it has sent, up to this long in all: enough to drain Linux's largest send buffer, 4 MiB, at 16 kB/s.
 */
const UPLOAD_STALL_MS = 295_000;

export interface TransportOptions {
  /** A request in which no byte has moved for this long has stalled. */
  readonly stallMs: number;
  /** Where the proxy and the CA bundle are named. */
  readonly environment: Environment;
  /** The profile's `ca_bundle`. */
  readonly caBundle?: string;
}

export class Transport {
  /** The bytes of objects so far, those of repeated attempts included. */
  readonly traffic = { up: 0, down: 0 };

  private readonly options: TransportOptions;
  private readonly routes = new Map<string, Route>();

  constructor(options: TransportOptions) {
    this.options = options;
  }

  /** @throws NetworkError or FatalError, or the reason of `abortSignal` */
  async handle(request: HttpRequest, options: { abortSignal?: unknown } = {}): Promise<{ response: HttpResponse }> {
    const route = this.routeFor(request);
    const callerSignal = options.abortSignal as AbortSignal | undefined;
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    callerSignal?.throwIfAborted();
    callerSignal?.addEventListener('abort', abort);
    try {
      return { response: await this.exchange(route, request, controller) };
    } catch (error) {
      const reason = describeError(controller.signal.reason ?? error).replace(/^aborted$/, 'the response was cut off');
      abort();
      callerSignal?.throwIfAborted();
      rethrowIfFatal(error);
      throw new NetworkError(`${route.name}: ${reason}`, { cause: error });
    } finally {
      callerSignal?.removeEventListener('abort', abort);
    }
  }

  private async exchange(route: Route, request: HttpRequest, controller: AbortController): Promise<HttpResponse> {
    const { stallMs } = this.options;
    let timer: NodeJS.Timeout | undefined;
    const abortUnlessMovedIn = (ms: number): void => {
      clearTimeout(timer);
      const reason = `the connection stalled: nothing moved for ${Math.round(ms / 1000)} s`;
      timer = setTimeout(() => controller.abort(reason), ms).unref();
    };
    const onSent = (bytes: number): void => abortUnlessMovedIn(Math.min(stallMs + bytes, UPLOAD_STALL_MS));
    const upload = request.method === 'PUT' && request.body ? this.chunksOf(request.body, onSent) : undefined;
    try {
      abortUnlessMovedIn(stallMs);
      const response = await route.send(
        new HttpRequest({ ...request, body: upload ?? request.body }),
        controller.signal,
      );
      // The headers of an object that is too large are all that a caller looks at.
      const tooLarge = Number(response.headers['content-length']) > MAX_FILE_BYTES;
      const chunks: Buffer[] = [];
      for await (const chunk of tooLarge ? [] : response.body) {
        chunks.push(chunk);
        if (request.query['x-id'] === 'GetObject') this.traffic.down += chunk.length;
        abortUnlessMovedIn(stallMs);
      }
      // A server that answers early wants no more of the upload.
      if (tooLarge || upload?.readableEnded === false) controller.abort();
      return new HttpResponse({ ...response, body: Readable.from(chunks, { objectMode: false }) });
    } finally {
      clearTimeout(timer);
    }
  }

  /** A stream that gives its next chunk when the socket has taken the last. `onSent` gets the bytes so far. */
  private chunksOf(body: string | Uint8Array, onSent: (bytes: number) => void): Readable {
    const bytes = typeof body === 'string' ? Buffer.from(body) : body;
    let sent = 0;
    const stream: Readable = new Readable({
      highWaterMark: 0,
      read: () => {
        const chunk = bytes.subarray(sent, sent + CHUNK_BYTES);
        sent += chunk.length;
        this.traffic.up += chunk.length;
        onSent(sent);
        stream.push(chunk.length > 0 ? chunk : null);
      },
    });
    return stream;
  }

  private routeFor({ protocol, hostname, port }: HttpRequest): Route {
    const origin = `${protocol}//${hostname}${port ? `:${port}` : ''}`;
    const route =
      this.routes.get(origin) ?? findRoute(new URL(origin), this.options.environment, this.options.caBundle);
    this.routes.set(origin, route);
    return route;
  }
}
