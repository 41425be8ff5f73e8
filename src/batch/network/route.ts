/** The SDK's own HTTP handler for one origin, set up with the user's proxy and certificate authorities. */
import http, { type ClientRequest } from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import { urlToHttpOptions } from 'node:url';
import { HttpRequest, type HttpResponse } from '@smithy/core/protocols';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { FatalError } from '../failures/errors.ts';
import { readCaBundle } from './ca-bundle.ts';
import { type Environment, type HttpProxy, proxyFor } from './proxy.ts';

/** Outlasts the 5 s in which a resolver moves on to its second name server. */
const CONNECT_MS = 10_000;

export interface Route {
  /** Such as "s3.amazonaws.com through the proxy proxy:3128". */
  readonly name: string;
  send(request: HttpRequest, abortSignal: AbortSignal): Promise<HttpResponse>;
}

/** @throws FatalError */
export function findRoute(origin: URL, environment: Environment, caBundle?: string): Route {
  const proxy = proxyFor(origin, environment);
  const secure = [origin, proxy?.url].some((url) => url?.protocol === 'https:');
  const ca = secure ? readCaBundle(environment, caBundle) : undefined;
  const tunnel = proxy && origin.protocol === 'https:' ? tunnelAgent(proxy, origin, ca) : undefined;
  const forwarder = tunnel ? undefined : proxy;
  // Node would check a proxy's certificate against the Host header, which names the origin.
  const servername = forwarder && (isIP(hostOf(forwarder.url)) ? '' : forwarder.url.hostname);
  const handler = new NodeHttpHandler({
    httpAgent: new http.Agent({ keepAlive: true }),
    httpsAgent: tunnel ?? new https.Agent({ keepAlive: true, ca, servername }),
    connectionTimeout: CONNECT_MS,
  });
  return {
    name: proxy ? `${origin.host} through the proxy ${proxy.url.host}` : origin.host,
    async send(request, abortSignal) {
      const { response } = await handler.handle(forwarder ? via(forwarder, origin, request) : request, { abortSignal });
      if (forwarder && response.statusCode === 407) throw proxyError(forwarder, origin, 407);
      return response;
    },
  };
}

/** Addresses a plain HTTP request to a proxy. http-proxy-agent would normalise the path, which is signed. */
function via({ url, headers }: HttpProxy, origin: URL, request: HttpRequest): HttpRequest {
  const address = { protocol: url.protocol, hostname: url.hostname, port: Number(url.port) || undefined };
  const path = origin.origin + request.path;
  return Object.assign(HttpRequest.clone(request), address, { path, headers: { ...request.headers, ...headers } });
}

/** The library's agent applies `ca` to the proxy alone, and passes a proxy's refusal off as the origin's response. */
function tunnelAgent(proxy: HttpProxy, origin: URL, ca: string | undefined): http.Agent {
  type Connect = HttpsProxyAgent<string>['connect'];
  // The agent tells TLS the origin's name, but not an IP address.
  const check: typeof checkServerIdentity = (_, certificate) => checkServerIdentity(hostOf(origin), certificate);
  class TunnelAgent extends HttpsProxyAgent<string> {
    /** The SDK names no protocol. The agent would guess it from a stack trace, and then never reuse a tunnel. */
    override isSecureEndpoint(): boolean {
      return true;
    }

    override connect(...[request, options]: Parameters<Connect>): ReturnType<Connect> {
      return super.connect(request, { ...options, secureEndpoint: true, ca, checkServerIdentity: check });
    }
  }
  const agent = new TunnelAgent(proxy.url, { keepAlive: true, ca, headers: proxy.headers });
  return agent.on('proxyConnect', ({ statusCode }: { statusCode: number }, request: ClientRequest) => {
    if (statusCode !== 200) request.destroy(proxyError(proxy, origin, statusCode));
  });
}

/** Without the brackets of an IPv6 address. */
function hostOf(url: URL): string {
  return urlToHttpOptions(url).hostname ?? '';
}

function proxyError({ url }: HttpProxy, origin: URL, status: number): Error {
  if (status >= 500) return new Error(`the proxy answered HTTP ${status}`);
  const remedy = status === 407 ? "check the user and password in the proxy's URL" : 'add the host to NO_PROXY';
  return new FatalError(`the proxy ${url.host} answered HTTP ${status} for ${origin.host}: ${remedy}`);
}
