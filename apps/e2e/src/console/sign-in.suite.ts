import { button, shows, visit } from './console.fixture.ts';

export function signInSuite(pawl) {
  const signedInAs = (page, user) => shows(page.getByRole('banner'), user);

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
    await visit(page, '/firmware');
    await shows(page.getByRole('main'), 'You are signed out');
  });

  it('and out of a token, along with the ticket that another tab has got since', async () => {
    const { api } = pawl;
    const page = await pawl.newTab();
    await page.goto('/history');
    await page.getByLabel('Token').fill((await api.as('cy', { role: 'viewer' })).token);
    await button(page, 'Sign in').click();
    await signedInAs(page, 'cy');
    const { ticket } = await api.ok('POST auth/redeem', {}, { json: { code: (await api.ok('POST auth/link')).code } });
    await page.evaluate((shared) => localStorage.setItem('pawl.ticket', shared), ticket);

    await button(page, 'Sign out').click();
    await shows(page.getByRole('main'), 'You are signed out');
    expect((await api.holding(ticket).send('GET auth/whoami')).status).toBe(401);
  });

  it('by OpenID Connect, and comes back to the view that was asked for', async () => {
    pawl.provider.accounts.set('bob', { groups: ['releasers'] });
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
    const { code } = await pawl.provider.authorise(oidc.authorization_url, 'eve');
    const page = await pawl.newTab();
    await page.goto('/');
    await button(page, 'Continue with single sign-on').click();
    await page.getByLabel('Login').waitFor();
    await page.goto(`/sign-in?code=${code}&state=another`);
    await shows(page.getByRole('alert'), 'did not begin in this tab');
  });
}
