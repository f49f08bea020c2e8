import { Problem } from '@pawl/api';
import { describeError } from '@pawl/errors';
import { OIDC_PREFIX, printable, quote, user as userName } from '@pawl/names';
import { createRemoteJWKSet, errors, jwtVerify, type JWTPayload, type JWTVerifyGetKey } from 'jose';
import { z } from 'zod';
import type { Identity } from './caller.ts';

const TIMEOUT_MS = 5000;
/** No shared-secret algorithm, and not "none". */
const ALGORITHMS = ['RS', 'PS', 'ES']
  .flatMap((kind) => [256, 384, 512].map((bits) => `${kind}${bits}`))
  .concat('EdDSA', 'Ed25519');

export interface OidcSettings {
  issuer: string;
  audience: string | undefined;
  /** With one, a browser can sign in, and its ID tokens are tickets. */
  clientId: string | undefined;
  clientSecret: string | undefined;
  scope: string;
  userClaim: string;
  groupsClaim: string;
}

const discovery = z.object({
  issuer: z.string(),
  jwks_uri: z.url(),
  authorization_endpoint: z.url().optional(),
  token_endpoint: z.url().optional(),
});
const tokenAnswer = z.object({ id_token: z.string().optional(), error: z.string().optional() }).catch({});

type Discovered = z.infer<typeof discovery> & { keys: JWTVerifyGetKey };

/** An OpenID Connect provider. It is first asked when it is needed, so that its outage stops no other ticket. */
export class IdentityProvider {
  private discovered: Promise<Discovered> | undefined;

  constructor(private readonly settings: OidcSettings) {}

  async identify(jwt: string): Promise<Identity> {
    const { userClaim, groupsClaim } = this.settings;
    const claims = await this.verify(jwt);
    const name = claims[userClaim];
    const user = typeof name === 'string' ? userName.safeParse(OIDC_PREFIX + name).data : undefined;
    if (!user) throw refusal(`it has no usable ${quote(userClaim)} claim`);
    if (userClaim === 'email' && String(claims.email_verified) === 'false') throw refusal('its email is not verified');
    const groups = [claims[groupsClaim]].flat().filter((group) => typeof group === 'string');
    return { user, groups, ticket: { kind: 'oidc', expiresAt: Math.floor(Number(claims.exp) * 1000) } };
  }

  async authorizationUrl(): Promise<string | undefined> {
    const { clientId, scope } = this.settings;
    const endpoint = clientId && (await this.discover()).authorization_endpoint;
    if (!clientId || !endpoint) return undefined;
    const url = new URL(endpoint);
    for (const [key, value] of Object.entries({ client_id: clientId, response_type: 'code', scope })) {
      url.searchParams.set(key, value);
    }
    return url.href;
  }

  /** The ID token for an authorization code. The server asks, so that no browser needs the client's secret. */
  async redeem(grant: { code: string; code_verifier: string; redirect_uri: string }): Promise<string> {
    const { clientId, clientSecret } = this.settings;
    const endpoint = clientId && (await this.discover()).token_endpoint;
    if (!clientId || !endpoint) throw new Problem('unauthorized', 'To sign browsers in, set PAWL_OIDC_CLIENT_ID.');
    const basic = clientSecret && btoa([clientId, clientSecret].map(encodeURIComponent).join(':'));
    const answer = await fetchJson(endpoint, {
      method: 'POST',
      headers: basic ? { authorization: `Basic ${basic}` } : {},
      body: new URLSearchParams({ ...grant, grant_type: 'authorization_code', client_id: clientId }),
    }).catch((error: unknown) => Promise.reject(outage(error)));
    const { id_token, error = 'no ID token' } = tokenAnswer.parse(answer);
    if (id_token) return id_token;
    throw new Problem('unauthorized', `The identity provider answered ${quote(error)}. Sign in again.`);
  }

  private async verify(jwt: string): Promise<JWTPayload> {
    const { issuer, audience, clientId } = this.settings;
    const keyOf: JWTVerifyGetKey = async (header, token) => {
      const { keys } = await this.discover();
      try {
        return await keys(header, token);
      } catch (error) {
        const isTokensFault =
          error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys;
        throw isTokensFault ? error : outage(error);
      }
    };
    try {
      const audiences = [audience, clientId].filter((one) => one !== undefined);
      const checks = { issuer, audience: audiences, algorithms: ALGORITHMS, requiredClaims: ['exp'] };
      return (await jwtVerify(jwt, keyOf, checks)).payload;
    } catch (error) {
      if (error instanceof errors.JWTExpired) throw refusal('it has expired');
      if (error instanceof Problem) throw error;
      // Some of the library's messages quote the token's header.
      throw refusal(printable((error as Error).message.slice(0, 100)));
    }
  }

  private discover(): Promise<Discovered> {
    this.discovered ??= this.fetchDiscovery().catch((error: unknown) => {
      this.discovered = undefined;
      throw outage(error);
    });
    return this.discovered;
  }

  private async fetchDiscovery(): Promise<Discovered> {
    const { issuer } = this.settings;
    const { data } = discovery.safeParse(
      await fetchJson(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`),
    );
    if (!data) throw new Error('PAWL_OIDC_ISSUER has no discovery document');
    if (data.issuer !== issuer) throw new Error(`PAWL_OIDC_ISSUER must be just ${quote(data.issuer)}`);
    return { ...data, keys: createRemoteJWKSet(new URL(data.jwks_uri), { timeoutDuration: TIMEOUT_MS }) };
  }
}

async function fetchJson(url: string, init?: RequestInit): Promise<unknown> {
  const response = await fetch(url, { ...init, redirect: 'error', signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.status >= 500) throw new Error(`it answered ${response.status}`);
  return response.json().catch(() => undefined);
}

function refusal(cause: string): Problem {
  return new Problem('unauthorized', `The JWT is refused: ${cause}. Sign in again, or check the OIDC settings.`);
}

function outage(error: unknown): Problem {
  return new Problem('unavailable', `The identity provider can't be used: ${describeError(error)}. Try again.`);
}
