import { generateKeyPairSync } from 'node:crypto';
import { Client, describeWith, eventually, Sandbox } from '@pawl/test-servers';
import { OidcProvider } from '@pawl/test-servers/oidc';
import { decodeJwt, decodeProtectedHeader, SignJWT, UnsecuredJWT } from 'jose';
import { expectProblem } from './pawl.fixture.ts';

describeWith(['postgres', 'nats'], 'tickets from a real OpenID provider', () => {
  const sandbox = new Sandbox();
  const provider = new OidcProvider('http://127.0.0.1/sign-in');
  let api;
  const whoami = (jwt) => api.holding(jwt).send('GET auth/whoami');

  beforeAll(async () => {
    provider.accounts.set('u1', { email: 'ada@example.com', email_verified: true, groups: ['Release Team', 'all'] });
    provider.accounts.set('u2', { email: 'ada@example.com', email_verified: false });
    provider.accounts.set('u3', { email: 'admin' });
    await sandbox.adopt(provider).start();
    api = new Client(await sandbox.serve([], { ...provider.settings, PAWL_OIDC_USER_CLAIM: 'email' }));
    await api.ok('POST hardware/create', { hardware: 'board' });
  });
  afterAll(() => sandbox.close());

  it('answers 503 while the provider is away, takes other tickets, and recovers', async () => {
    const jwt = await provider.accessToken('u1');
    await provider.stop();
    expectProblem(await whoami(jwt), 503, 'unavailable', /identity provider/);
    expect((await whoami(api.token)).status).toBe(200);
    await provider.start();
    expect((await whoami(jwt)).status).toBe(200);
  });

  it("gives a user their groups' roles, and records who they are", async () => {
    const ada = api.holding(await provider.accessToken('u1'));
    const halt = (branch) => ada.send('POST rollout/halt', { hardware: 'board', branch });
    expectProblem(await halt('testing'), 403, 'forbidden');
    await api.ok('POST access/grant', { group: 'Release Team', role: 'releaser', branch: 'testing' });
    expect((await halt('testing')).body).toMatchObject([{ created_by: 'oidc:ada@example.com' }]);
    expectProblem(await halt('stable'), 403, 'forbidden');
    await api.ok('POST access/grant', { user: 'oidc:ada@example.com', role: 'releaser' });
    expect((await halt('stable')).status).toBe(200);
  });

  it("lets nobody pass for a local user, or for an address that isn't theirs", async () => {
    expect((await whoami(await provider.accessToken('u3'))).body).toMatchObject({ user: 'oidc:admin', grants: [] });
    expectProblem(await whoami(await provider.accessToken('u2')), 401, 'unauthorized', /not verified/);
    expectProblem(await whoami(await provider.accessToken('no-email')), 401, 'unauthorized', /"email" claim/);
  });

  it('trades an authorization code for a ticket, once', async () => {
    const { oidc } = await api.ok('GET auth/methods');
    const json = await provider.authorise(oidc.authorization_url, 'u1');
    const { ticket } = await api.ok('POST auth/oidc', {}, { json });
    expect((await whoami(ticket)).body).toMatchObject({
      user: 'oidc:ada@example.com',
      groups: ['Release Team', 'all'],
    });
    expectProblem(await api.send('POST auth/oidc', {}, { json }), 401, 'unauthorized', /invalid_grant/);
  });

  it('answers 401 to every JWT that it should not trust, and repeats none', async () => {
    const good = await provider.accessToken('u1');
    const [header, claims] = [decodeProtectedHeader(good), decodeJwt(good)];
    const forged = (changes, key) => new SignJWT(claims).setProtectedHeader({ ...header, ...changes }).sign(key);
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const other = await sandbox.adopt(new OidcProvider(provider.redirectUri)).start();
    const altered = Buffer.from(JSON.stringify({ ...claims, groups: ['root'] })).toString('base64url');
    provider.lifetimeSeconds = 1;
    const brief = await provider.accessToken('u1');
    provider.lifetimeSeconds = 600;

    const cases = [
      [await provider.accessToken('u1', 'urn:another'), /"aud"/],
      [await other.accessToken('u1'), /no applicable key/],
      [new UnsecuredJWT(claims).encode(), /"alg"/],
      [good.replace(/[^.]+$/, ''), /signature/],
      [good.replace(/\..*\./, `.${altered}.`), /signature/],
      [await forged({}, privateKey), /signature/],
      [await forged({ alg: 'HS256' }, Buffer.from(JSON.stringify(provider.key))), /"alg"/],
      [await new SignJWT({ ...claims, iss: other.issuer }).setProtectedHeader(header).sign(provider.key), /"iss"/],
      [await new SignJWT({ ...claims, exp: undefined }).setProtectedHeader(header).sign(provider.key), /"exp"/],
      ['eyJ1.e30.e30', /refused/],
    ];
    for (const [jwt, cause] of cases) {
      const answer = await whoami(jwt);
      expectProblem(answer, 401, 'unauthorized', cause);
      expect(String(answer.bytes) + api.server.program.output).not.toContain(jwt);
    }
    await eventually(async () => expectProblem(await whoami(brief), 401, 'unauthorized', /has expired/));
  });
});
