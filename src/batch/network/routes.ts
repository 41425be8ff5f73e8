/** Opens a request to any origin: directly, through a tunnel, or by way of a plain proxy. */
import http, { type ClientRequest, type RequestOptions } from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import { urlToHttpOptions } from 'node:url';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { SetupError } from '../setup-error.ts';
import { type Environment, type HttpProxy, proxyFor } from './proxy.ts';
import { readCaBundle } from './trust.ts';

export interface RequestHead {
  readonly method: string;
  /** With its query. It is signed, so it is sent as it is. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
}

export interface Route {
  readonly agent: http.Agent;
  readonly proxy: HttpProxy | undefined;
  open(head: RequestHead): ClientRequest;
}

/** @throws SetupError */
export async function findRoute(origin: URL, environment: Environment, profile?: string): Promise<Route> {
  const proxy = proxyFor(origin, environment);
  const secure = [origin, proxy?.url].some((url) => url?.protocol === 'https:');
  const ca = secure ? await readCaBundle(environment, profile) : undefined;
  if (proxy && origin.protocol === 'https:') return tunnel(origin, proxy, ca);

  const peer = proxy?.url ?? origin;
  const { Agent, request } = secure ? https : http;
  const agent = new Agent({ keepAlive: true, ca });
  const address = (head: RequestHead): RequestOptions =>
    proxy ? { ...head, path: origin.origin + head.path, headers: { ...head.headers, ...proxy.headers } } : head;
  return { agent, proxy, open: (head) => request(peer, { ...address(head), agent }) };
}

function tunnel(origin: URL, proxy: HttpProxy, ca: string | undefined): Route {
  const agent = new HttpsProxyAgent(proxy.url, { keepAlive: true, ca, headers: proxy.headers });
  const options: https.RequestOptions = { agent, ca };
  const host = urlToHttpOptions(origin).hostname ?? '';
  // The agent passes a host's name on to TLS, but not an address.
  if (isIP(host)) options.checkServerIdentity = (_, certificate) => checkServerIdentity(host, certificate);
  return { agent, proxy, open: (head) => https.request(origin, { ...head, ...options }) };
}

/** A proxy's own refusal must not be read as one from AWS. A gateway fault may pass, like a reset connection. */
export function proxyRefusal({ url }: HttpProxy, origin: URL, status: number): Error {
  const refusal = `the proxy ${url.host} answered HTTP ${status} for ${origin.host}`;
  if (status >= 500) return Object.assign(new Error(refusal), { code: 'EHOSTUNREACH' });
  const remedy = status === 407 ? "check the user and password in the proxy's URL" : 'add the host to NO_PROXY';
  return new SetupError(`${refusal}: ${remedy}`);
}
