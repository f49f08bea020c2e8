import { once } from 'node:events';
import { createServer } from 'node:http';
import { freePort } from '@pawl/embedded';
import { describeWith, request } from '@pawl/test-servers';
import { OidcProvider } from '@pawl/test-servers/oidc';
import { button, link, panel, settled, shows, useConsole } from './console.fixture.ts';
import { expectProblem } from './pawl.fixture.ts';

describeWith(['postgres', 'nats', 'chromium'], 'the console', () => {
  const settings = {};
  let provider;
  beforeAll(async () => {
    const port = await freePort();
    provider = await new OidcProvider(`http://127.0.0.1:${port}/sign-in`).start();
    Object.assign(settings, provider.settings, { PAWL_STORAGE_PORT: String(port) });
  });
  afterAll(() => provider.stop());
  const pawl = useConsole(settings);
  const get = (path, headers) => request(pawl.server.storageUrl + path, { headers });
  const signedInAs = (page, user) => shows(page.getByRole('banner'), user);

  describe('is served', () => {
    it.each(['/', '/sign-in', '/rollouts', '/rollouts/7', '/firmware', '/devices', '/devices/v1.2?id=a', '/history'])(
      'at %s, under a strict policy',
      async (path) => {
        const { status, headers, bytes } = await get(path);
        expect([status, String(bytes)]).toEqual([200, expect.stringContaining('<title>Pawl')]);
        expect(Object.fromEntries(headers)).toMatchObject({
          'content-security-policy': expect.stringMatching(/^default-src 'none'; script-src 'self'; style-src 'self';/),
          'x-content-type-options': 'nosniff',
          'cache-control': 'no-cache',
        });
        expect(headers.get('content-security-policy')).not.toMatch(/unsafe|\*|data:/);
      },
    );

    it('with assets that are compressed on request, and cached for good', async () => {
      const [script] = /\/assets\/[^"]+\.js/.exec((await get('/')).bytes);
      const [plain, packed] = await Promise.all(
        ['gzip;q=0', 'gzip'].map((one) => get(script, { 'accept-encoding': one })),
      );
      expect([plain, packed].map(({ headers }) => headers.get('content-encoding'))).toEqual([null, 'gzip']);
      expect(packed.bytes.equals(plain.bytes)).toBe(true);
      expect(packed.headers.get('cache-control')).toMatch('immutable');
    });

    it('in place of nothing that a program asks for', async () => {
      for (const path of [
        '/v2/nothing',
        '/v2',
        '/assets/gone.js',
        '/assets/..%2F..%2Fcli/pawl.js',
        '/firmware/1.x/report',
      ]) {
        expectProblem(await get(path, { accept: 'text/html' }), 404, 'no-route');
      }
      expectProblem(await get('/healthzz'), 404, 'no-route');
      const page = await pawl.open('/nowhere');
      await shows(page.getByRole('main'), 'There is nothing at this address');
    });
  });

  describe('signs in', () => {
    it('by the link that the server printed, once', async () => {
      const [printed] = /http:\S+#code=\S+/.exec(pawl.server.program.stdout);
      const [first, second] = [await pawl.newTab(), await pawl.newTab()];
      await first.goto(printed);
      await signedInAs(first, 'admin');
      expect(first.url()).not.toContain('code');
      await second.goto(printed);
      await shows(second.getByRole('alert'), /link/);

      // A new link works over the open page, too.
      await second.goto(`/#code=${(await pawl.api.ok('POST auth/link')).code}`);
      await signedInAs(second, 'admin');
    });

    it('for every tab, and out of every tab and the server', async () => {
      const page = await pawl.open('/');
      const ticket = await page.evaluate(() => localStorage.getItem('pawl.ticket'));
      const other = await page.context().newPage();
      await other.goto('/firmware');
      await button(other, 'Sign out').click();
      await shows(page.getByRole('main'), 'You are signed out');
      expect((await pawl.api.holding(ticket).send('GET auth/whoami')).status).toBe(401);
    });

    it('by a token, which stays in its tab and until it is revoked', async () => {
      const { api } = pawl;
      const { token } = await api.as('ada', { role: 'viewer' });
      const page = await pawl.newTab();
      await page.goto('/history');
      await page.getByLabel('Token').fill('wrong');
      await button(page, 'Sign in').click();
      await page.getByRole('alert').waitFor();
      await page.getByLabel('Token').fill(` ${token} `);
      await button(page, 'Sign in').click();
      await page.getByRole('heading', { name: 'History' }).waitFor();
      expect(await page.context().storageState()).toEqual({ cookies: [], origins: [] });

      const [{ id }] = await api.ok('GET access/token/list', { user: 'ada' });
      await api.ok('POST access/token/revoke', { id });
      await link(page, 'Firmware').click();
      await shows(page.getByRole('main'), 'You are signed out');
    });

    it('by OpenID Connect, and comes back to the view that was asked for', async () => {
      provider.accounts.set('bob', { groups: ['releasers'] });
      await pawl.api.ok('POST access/grant', { group: 'releasers', role: 'releaser' });
      const page = await pawl.newTab();
      await page.goto('/history?type=halt');
      await button(page, 'Continue with single sign-on').click();
      await page.getByLabel('Login').fill('bob');
      await button(page, 'Continue').click();
      await signedInAs(page, 'oidc:bob releaser');
      expect(page.url()).toBe(`${pawl.server.storageUrl}/history?type=halt`);
    });

    it("by no provider's answer that the tab didn't ask for", async () => {
      const { oidc } = await pawl.api.ok('GET auth/methods');
      const { code } = await provider.authorise(oidc.authorization_url, 'eve');
      const page = await pawl.newTab();
      await page.goto('/');
      await button(page, 'Continue with single sign-on').click();
      await page.getByLabel('Login').waitFor();
      await page.goto(`/sign-in?code=${code}&state=another`);
      await shows(page.getByRole('alert'), 'did not begin in this tab');
    });
  });

  it('offers each role what it may do, and a viewer nothing that changes anything', async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom(['unit']);
    const stable = await api.rollOut({ hardware, version: '1' }, 10);
    const testing = await api.rollOut({ hardware, version: '2' }, 10, { branch: 'testing' });
    await api.ok('POST rollout/plan', { rollout_id: stable.id });
    await api.upload({ hardware, version: '3' });
    await api.stage({ hardware, version: '4' }, ['x']);
    await api.ok('POST rollout/halt', { hardware, slot: 'app' });

    // Each view, with the text that shows that what its buttons depend on has come.
    const views = {
      '/': /halted.*Experiment/,
      '/rollouts': 'Experiment',
      [`/rollouts/${stable.id}`]: /Experiment.*Running/,
      [`/rollouts/${testing.id}`]: 'Experiment',
      '/firmware': /rootfs 4.*testing/,
      [`/devices/${hardware}?id=unit`]: /on stable.*Why this version/,
    };
    async function offeredTo(user, ...grants) {
      const as = await api.as(user, ...[{ role: 'viewer' }, ...grants].map((grant) => ({ hardware, ...grant })));
      const page = await pawl.open('/', { as });
      const offered = [];
      for (const [path, text] of Object.entries(views)) {
        await page.goto(path);
        await shows(page.getByRole('main'), text);
        const names = await page.getByRole('main').getByRole('button').allInnerTexts();
        offered.push([...new Set(names)].filter((name) => name !== 'Details').join());
      }
      return offered;
    }

    expect(await offeredTo('viewer')).toEqual(['', '', '', '', '', '']);
    expect(await offeredTo('tester', { role: 'releaser', branch: 'testing' }, { role: 'uploader' })).toEqual([
      'Halt',
      'New rollout',
      '',
      'Plan,Expand,Pause,Halt',
      'Upload firmware,Discard,Resume,Delete,Roll out',
      '',
    ]);
  });

  it('keeps markup in a device id, a version or a reason as text', async () => {
    const { api, hardware } = pawl;
    const [id, version] = ['<img src=x onerror=alert(1)>&#/?%', '"><marquee>1'];
    const detail = '</script><marquee onstart=alert(1)>';
    const rollout = await api.rollOut({ hardware, version }, 100);
    await pawl.failToBoot(id, version, detail);
    await api.ok('POST rollout/halt', { hardware, reason: detail });

    const page = await pawl.open(`/rollouts/${rollout.id}`);
    const main = page.getByRole('main');
    const showsAsText = async (...texts) => {
      for (const text of texts) await shows(main, text);
      expect(await main.locator('img, marquee, script').count()).toBe(0);
    };
    await showsAsText(id, version, `BOOT_FAILED ${detail}`);
    await link(page, id).click();
    await shows(panel(page, 'Timeline'), detail);
    await showsAsText(`${id} is on stable`, version);
    const views = { '/': [version, detail], '/firmware': [version], '/devices': [id], '/history': [version, detail] };
    for (const [path, texts] of Object.entries(views)) {
      await page.goto(`${path}?hardware=${hardware}`);
      await showsAsText(...texts);
    }

    // Had a view slipped, the policy would have stopped it.
    const probe = await page.context().newPage();
    await probe.goto('/');
    await expect(probe.evaluate((html) => (document.body.innerHTML = html), id)).rejects.toThrow(/TrustedHTML/);
  });

  it("doesn't let another site act through a browser that is signed in", async () => {
    const { api, hardware, server } = pawl;
    const halt = `${server.storageUrl}/v2/rollout/halt?hardware=${hardware}`;
    const site = createServer((_, response) =>
      response
        .setHeader('content-type', 'text/html')
        .end(`<iframe src="${server.storageUrl}/"></iframe><form method="post" action="${halt}"><button>Go`),
    );
    await once(site.listen(0, '127.0.0.1'), 'listening');
    pawl.sandbox.adopt({ stop: async () => site.close().closeAllConnections() });

    const signedIn = await pawl.open('/');
    await settled(signedIn);
    // Another port of the same host is the hardest case: it would share cookies.
    const page = await signedIn.context().newPage();
    const refusal = page.waitForEvent('console', (line) => line.text().includes('frame-ancestors'));
    await page.goto(`http://127.0.0.1:${site.address().port}`);
    await refusal;

    const send = (init) => page.evaluate(([url, init]) => fetch(url, init).then(() => 'sent'), [halt, init]);
    await send({ method: 'POST', mode: 'no-cors', credentials: 'include' });
    await expect(send({ method: 'POST', headers: { authorization: `Bearer ${api.token}` } })).rejects.toThrow();
    const [answer] = await Promise.all([page.waitForResponse(halt), button(page, 'Go').click()]);
    expect(answer.status()).toBe(401);
    expect(await api.ok('GET rollout/halts', { hardware })).toEqual([]);
  });
});
