/**
 * Where each service is asked. The SDK is never left to work that out: it would follow `AWS_PROFILE` in place of a
 * client's own profile, and go to AWS if a profile's `services` section were missing.
 */
import { FatalError } from '../failures/errors.ts';
import type { Profile } from './profile.ts';

/** As in `AWS_ENDPOINT_URL_S3`. A `services` section has the same names in lower case. */
export type Service = 'S3' | 'LAMBDA' | 'STS' | 'SSO' | 'SSO_OIDC' | 'SIGNIN';

const AWS_S3_HOST = /(^|\.)s3(-fips|-accelerate)?\.(.+\.)?amazonaws\.com(\.cn)?$/;

/** Undefined for AWS's own. `chosen` is `--endpoint`, or the local pipeline's. @throws FatalError */
export function endpointOf(service: Service, { settings, services }: Profile, chosen?: string): string | undefined {
  const { env } = process;
  if (chosen !== undefined) return checked(chosen, '--endpoint');
  const ignore = env.AWS_IGNORE_CONFIGURED_ENDPOINT_URLS || settings.ignore_configured_endpoint_urls;
  if (ignore?.toLowerCase() === 'true') return undefined;
  for (const variable of [`AWS_ENDPOINT_URL_${service}`, 'AWS_ENDPOINT_URL']) {
    if (env[variable]) return checked(env[variable], variable);
  }
  if (settings.services && !services) {
    throw new FatalError(`the AWS profile names [services ${settings.services}], but that section is missing or empty`);
  }
  const configured = services?.[`${service.toLowerCase()}.endpoint_url`] ?? settings.endpoint_url;
  return configured && checked(configured, "the AWS profile's endpoint_url");
}

/** The message does not show the value, which may hold a password. */
function checked(endpoint: string, source: string): string {
  if (/^https?:\/\//i.test(endpoint) && URL.canParse(endpoint)) return endpoint;
  throw new FatalError(`${source} must be a URL, such as http://HOST:PORT`);
}

/** The part of a client's configuration that sends it to `endpoint`, or to AWS if there is none. */
export function addressedTo(endpoint: string | undefined): object {
  if (!endpoint) return { ignoreConfiguredEndpointUrls: true };
  return {
    endpoint,
    // These two choose among AWS's own endpoints, and the SDK refuses them beside any other.
    useDualstackEndpoint: false,
    useFipsEndpoint: false,
    // Few servers but S3 itself answer to `BUCKET.HOST`.
    forcePathStyle: !AWS_S3_HOST.test(new URL(endpoint).hostname),
  };
}
