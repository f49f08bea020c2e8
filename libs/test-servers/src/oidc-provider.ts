import { generateKeyPairSync, hash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider, { type Configuration } from 'oidc-provider';
import type { Env } from './program.ts';
import { testPort } from './test-port.ts';

const CLIENT = { client_id: 'pawl-console', client_secret: 'a secret: with + odd % characters' };
const SCOPE = 'openid email groups';
const FORM =
  '<!doctype html><title>Sign in</title><form method="post"><input name="login" aria-label="Login"><button>Continue</button></form>';

/** A real OpenID provider on loopback. Any name signs in, with the claims that `accounts` has for it. */
export class OidcProvider {
  readonly accounts = new Map<string, Record<string, unknown>>();
  /** Of the tokens that it issues from now on. */
  lifetimeSeconds = 600;
  issuer = '';
  private readonly server = createServer();
  readonly key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });

  constructor(readonly redirectUri: string) {}

  /** What a Pawl needs to trust it. */
  get settings(): Env {
    return {
      PAWL_OIDC_ISSUER: this.issuer,
      PAWL_OIDC_AUDIENCE: 'urn:pawl',
      PAWL_OIDC_CLIENT_ID: CLIENT.client_id,
      PAWL_OIDC_CLIENT_SECRET: CLIENT.client_secret,
      PAWL_OIDC_SCOPE: SCOPE,
    };
  }

  /** After `stop`, it comes back at the same address. */
  async start(): Promise<this> {
    this.issuer ||= `http://127.0.0.1:${await testPort()}`;
    const provider = new Provider(this.issuer, this.configuration());
    const serve = provider.callback();
    this.server.removeAllListeners('request').on('request', (request, response) => {
      void (request.url?.startsWith('/interaction/')
        ? interact(provider, request, response)
        : serve(request, response));
    });
    await once(this.server.listen(Number(new URL(this.issuer).port), '127.0.0.1'), 'listening');
    return this;
  }

  stop(): Promise<unknown> {
    this.server.closeAllConnections();
    return new Promise((resolve) => this.server.close(resolve));
  }

  /** A JWT access token for an audience, as a script would get one. */
  async accessToken(login: string, resource = 'urn:pawl'): Promise<string> {
    const query = new URLSearchParams({ client_id: CLIENT.client_id, response_type: 'code', scope: SCOPE, resource });
    const grant = await this.authorise(`${this.issuer}/auth?${query.toString()}`, login);
    const response = await fetch(`${this.issuer}/token`, {
      method: 'POST',
      headers: { authorization: `Basic ${btoa(Object.values(CLIENT).map(encodeURIComponent).join(':'))}` },
      body: new URLSearchParams({ ...grant, grant_type: 'authorization_code', resource }),
    });
    return ((await response.json()) as { access_token: string }).access_token;
  }

  /** Does what a browser and its user do, up to the return to `redirectUri`. */
  async authorise(
    authorizationUrl: string,
    login: string,
  ): Promise<Record<'code' | 'code_verifier' | 'redirect_uri', string>> {
    const [code_verifier, redirect_uri] = [randomUUID().repeat(2), this.redirectUri];
    const pkce = { code_challenge: hash('sha256', code_verifier, 'base64url'), code_challenge_method: 'S256' };
    const cookies = new Map<string | undefined, string>();
    let url = new URL(`${authorizationUrl}&${new URLSearchParams({ redirect_uri, ...pkce }).toString()}`);
    while (url.origin === this.issuer) {
      const form = url.pathname.startsWith('/interaction/') && { method: 'POST', body: new URLSearchParams({ login }) };
      const response = await fetch(url, {
        redirect: 'manual',
        headers: { cookie: [...cookies.values()].join('; ') },
        ...form,
      });
      for (const cookie of response.headers.getSetCookie())
        cookies.set(cookie.split('=')[0], cookie.replace(/;.*/, ''));
      const location = response.headers.get('location');
      if (!location) throw new Error(`The provider answered ${response.status}: ${await response.text()}`);
      url = new URL(location, url);
    }
    return { code: String(url.searchParams.get('code')), code_verifier, redirect_uri };
  }

  private configuration(): Configuration {
    const claimsOf = (sub: string): { sub: string } => ({ sub, ...this.accounts.get(sub) });
    const lifetime = (): number => this.lifetimeSeconds;
    return {
      clients: [{ ...CLIENT, redirect_uris: [this.redirectUri] }],
      jwks: { keys: [this.key] },
      cookies: { keys: [randomUUID()] },
      claims: { email: ['email', 'email_verified'], groups: ['groups'] },
      conformIdTokenClaims: false,
      findAccount: (_context, accountId) => ({ accountId, claims: () => claimsOf(accountId) }),
      extraTokenClaims: (_context, token) => ('accountId' in token ? claimsOf(token.accountId) : undefined),
      ttl: { AccessToken: lifetime, IdToken: lifetime, Grant: 600, Interaction: 600, Session: 600 },
      renderError: (context, out) => void (context.body = out),
      features: {
        // Its own pages load fonts from outside.
        devInteractions: { enabled: false },
        resourceIndicators: {
          getResourceServerInfo: (_context, audience) => ({ audience, scope: '', accessTokenFormat: 'jwt' }),
        },
      },
    };
  }
}

async function interact(provider: Provider, request: IncomingMessage, response: ServerResponse): Promise<void> {
  if (request.method === 'GET') return void response.writeHead(200, { 'content-type': 'text/html' }).end(FORM);
  const accountId = String(new URLSearchParams(await text(request)).get('login'));
  const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
  grant.addOIDCScope(SCOPE);
  await provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}
