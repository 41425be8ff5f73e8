/** The client's credentials, and the requests that it makes to get them. */
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { fromIni } from '@aws-sdk/credential-provider-ini';
import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { SigninClient } from '@aws-sdk/nested-clients/signin';
import { SSOClient } from '@aws-sdk/nested-clients/sso';
import { SSOOIDCClient } from '@aws-sdk/nested-clients/sso-oidc';
import { getDefaultRoleAssumerWithWebIdentity, STSClient } from '@aws-sdk/nested-clients/sts';
import { HttpResponse } from '@smithy/core/protocols';
import type { AwsCredentialIdentityProvider, EndpointV2, HandlerExecutionContext } from '@smithy/types';
import { parseJson } from '../../base/json.ts';
import { type ClientBackoff, isExpiry, isTransient } from '../failures/client-backoff.ts';
import { notLike } from '../failures/replies.ts';
import type { Transport } from '../network/transport.ts';
import { DUMMY_CREDENTIALS } from './dummy-credentials.ts';
import { endpointOf } from './endpoints.ts';
import type { Profile } from './profile.ts';
import type { Target } from './target.ts';

type ProviderOptions = NonNullable<Parameters<typeof fromIni>[0]>;

/** `clientPlugins` are for the clients of STS. */
interface SignIn extends Pick<ProviderOptions, 'clientPlugins' | 'mfaCodeProvider'> {
  readonly profile: Profile;
  readonly region?: string;
  readonly transport: Transport;
  readonly retries: ClientBackoff;
}

/** The clients that the SDK makes in order to sign in. */
const CLIENTS = {
  STSClient: ['STS', STSClient],
  SSOClient: ['SSO', SSOClient],
  SSOOIDCClient: ['SSO_OIDC', SSOOIDCClient],
  SigninClient: ['SIGNIN', SigninClient],
} as const;

/** The SDK's providers, begun afresh after an expiry: they keep what a file once held, and rest after a failure. */
export class Credentials {
  /** For a client's configuration. `memoized` keeps the client from holding a copy of its own. */
  readonly provider: AwsCredentialIdentityProvider & { readonly memoized: true };

  private readonly begin: () => AwsCredentialIdentityProvider;
  private current: AwsCredentialIdentityProvider;

  constructor({ local, profile }: Target, signIn: SignIn) {
    this.begin = () => {
      if (local) return async () => ({ ...DUMMY_CREDENTIALS });
      const options = providerOptions(signIn);
      // --profile wins over keys in the environment, and falls back on nothing.
      return profile ? fromIni({ ...options, profile }) : defaultProvider(options);
    };
    this.current = this.begin();
    const provide: AwsCredentialIdentityProvider = (properties) => this.current(properties);
    this.provider = Object.assign(provide, { memoized: true as const });
  }

  /** Runs one attempt. Of all the attempts that meet one expiry, only the first renews, so MFA asks once. */
  async renewIfExpired<T>(attempt: () => Promise<T>): Promise<T> {
    const used = this.current;
    return attempt().catch((error: Error) => {
      if (isExpiry(error) && this.current === used) this.current = this.begin();
      throw error;
    });
  }
}

function providerOptions(signIn: SignIn): ProviderOptions {
  const { profile, region, clientPlugins, mfaCodeProvider } = signIn;
  // The clients share one configuration, so each is given its endpoint when it asks for it.
  const endpointProvider = (parameters: object, { clientName }: HandlerExecutionContext = {}): EndpointV2 => {
    const [service, Client] = CLIENTS[clientName as keyof typeof CLIENTS];
    const endpoint = endpointOf(service, profile);
    return endpoint ? { url: new URL(endpoint) } : new Client().config.endpointProvider({ ...parameters });
  };
  const requestHandler = signInTransport(signIn);
  const address = { ignoreConfiguredEndpointUrls: true, endpointProvider };
  const clientConfig = { ...address, profile: profile.name, requestHandler, maxAttempts: 1 };
  // The SDK does not pass `clientConfig` on for a profile that has a `web_identity_token_file`.
  const roleAssumerWithWebIdentity = getDefaultRoleAssumerWithWebIdentity({ ...clientConfig, region }, clientPlugins);
  return { clientConfig, clientPlugins, roleAssumerWithWebIdentity, mfaCodeProvider, ignoreCache: true };
}

/**
 * The transport for signing in. The SDK lets no middleware into its clients of SSO, so their requests, which are all
 * for JSON, are retried here. Those to STS are forms, and need a new signature each time: a middleware retries them.
 */
function signInTransport({ transport, retries }: SignIn): Pick<Transport, 'handle'> {
  const attempt: Transport['handle'] = async (request, options) => {
    const { response } = await transport.handle(request, options);
    const { statusCode } = response;
    const failure = Object.assign(new Error('cannot sign in'), { $metadata: { httpStatusCode: statusCode } });
    if (isTransient(failure)) throw failure;
    const body = await text(response.body);
    if (statusCode === 200 && !parseJson(body)) throw notLike('SSO', 'the reply is not JSON');
    return { response: new HttpResponse({ ...response, body: Readable.from(Buffer.from(body)) }) };
  };
  return {
    handle: (request, options) =>
      request.headers['content-type']?.includes('x-www-form-urlencoded')
        ? transport.handle(request, options)
        : retries.run(() => attempt(request, options)),
  };
}
