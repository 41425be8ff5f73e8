/** Which proxy a request goes through. The rules are the AWS CLI's, which has them from Python's urllib. */
import querystring from 'node:querystring';
import { FatalError } from '../failures/errors.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface HttpProxy {
  /** With no user or password, so that no message or debug log can show them. */
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
}

/** How the local pipeline is reached, even when only `--endpoint` names it. No proxy could pass that on. */
const LOCAL_ORIGIN = /^http:\/\/(127\.0\.0\.1|localhost)(:|$)/;

/** @throws FatalError */
export function proxyFor(origin: URL, environment: Environment): HttpProxy | undefined {
  // The name in lower case wins, even if it is empty.
  const read = (name: string): string => environment[name.toLowerCase()] ?? environment[name] ?? '';
  const name = origin.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  if (!read(name) || LOCAL_ORIGIN.test(origin.origin) || isExempt(origin, read('NO_PROXY'))) return undefined;
  return parseProxy(name, read(name));
}

/** An entry is a host or a domain, with or without a port. There are no patterns or address ranges. */
function isExempt({ host, hostname }: URL, exemptions: string): boolean {
  if (exemptions === '*') return true;
  return exemptions
    .split(',')
    .map((entry) => entry.trim().toLowerCase().replace(/^\.+/, ''))
    .some((entry) => entry !== '' && [host, hostname].some((name) => `.${name}`.endsWith(`.${entry}`)));
}

function parseProxy(name: string, value: string): HttpProxy {
  const text = /^\w+:\/\//.test(value) ? value : `http://${value.replace(/^\/\//, '')}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // A bare /, ? or # in a password ends the host early, and a part of the password would pass for the port.
  if (!url || !/^https?:$/.test(url.protocol) || `${url.pathname}${url.search}${url.hash}`.includes('@')) {
    throw new FatalError(`${name} must be http[s]://[USER:PASSWORD@]HOST:PORT, with the password percent-encoded`);
  }
  const login = url.username && Buffer.from(querystring.unescape(`${url.username}:${url.password}`));
  return {
    url: new URL(url.origin),
    headers: login ? { 'proxy-authorization': `Basic ${login.toString('base64')}` } : {},
  };
}
