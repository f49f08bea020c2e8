import { generateKeyPairSync } from 'node:crypto';
import { button, confirm, field, link, settled, shows, sshKeyLine } from './console.fixture.ts';

export function peopleSuite(pawl) {
  const row = (page, name) => page.getByRole('row').filter({ has: page.getByText(name, { exact: true }) });
  const offered = (page) => page.getByRole('main').getByRole('button').allInnerTexts();
  const addKey = (user, comment) =>
    pawl.api.ok('POST access/ssh_key/add', { user }, { json: { public_key: sshKeyLine(comment) } });

  async function grant(page, name, choices) {
    await button(page, 'Grant a role').click();
    await field(page, 'Name').fill(name);
    for (const [label, option] of Object.entries(choices)) await field(page, label).selectOption(option);
    await confirm(page, 'Grant');
  }

  it('by granting roles to users and groups, and revoking them', async () => {
    const { api, hardware } = pawl;
    const page = await pawl.open('/');
    await link(page, 'Settings').click();
    await grant(page, 'kim', { Role: 'releaser', Hardware: hardware, Branch: 'testing' });
    await grant(page, 'kim', { Role: 'releaser', Hardware: hardware });
    await grant(page, 'kim', {});
    await grant(page, '<b>qa & ops', { To: 'group', Role: 'uploader', Branch: 'stable' });
    await page.reload();
    await shows(row(page, 'kim'), `releaser on ${hardware}, branch testing`);
    await shows(row(page, '<b>qa & ops'), 'Group Single sign-on uploader on all hardware, branch stable');

    await button(page, `Revoke: releaser on ${hardware}, every branch from kim`).click();
    await confirm(page, 'Revoke role', `also revokes the grants within it: ${hardware}, branch testing.`);
    await shows(row(page, 'kim'), /^kim Nothing yet viewer on everything Revoke\s*$/);
    await button(row(page, '<b>qa & ops'), /Revoke/).click();
    await confirm(page, 'Revoke role');
    expect(await api.ok('GET access/list', { group: '<b>qa & ops' })).toEqual([]);
    expect(await api.ok('GET access/list', { user: 'kim' })).toMatchObject([{ role: 'viewer' }]);

    await button(page, 'Revoke: admin on everything from admin').click();
    await shows(page.getByRole('dialog'), 'This role is your own');
    await button(page, 'Revoke role').click();
    await shows(page.getByRole('alert'), /admin/);
  });

  it('by a token that is shown once, works, and is revoked', async () => {
    const { api } = pawl;
    await api.ok('POST access/grant', { user: 'nightly', role: 'uploader' });
    const page = await pawl.open('/settings/tokens', { permissions: ['clipboard-read', 'clipboard-write'] });
    await button(page, 'New token').click();
    await field(page, 'User').fill('nightly');
    await field(page, 'Purpose').fill('Builds');
    await field(page, 'Days until it expires').fill('7');
    await shows(page.getByRole('dialog'), 'nightly is uploader on everything');
    await button(page, 'Create token').click();
    const token = await field(page, 'Token').inputValue();
    await button(page, 'Copy').click();
    await button(page, 'Copied').waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(token);
    await confirm(page, 'Done', 'shown only once');
    await shows(row(page, 'nightly'), /Builds \w{16} Active/);
    expect(await page.content()).not.toContain(token);
    expect(await api.holding(token).ok('GET auth/whoami')).toMatchObject({ user: 'nightly' });
    const [{ id, created_at, expires_at }] = await api.ok('GET access/token/list', { user: 'nightly' });
    expect(Math.round((expires_at - created_at) / 86_400_000)).toBe(7);

    await button(page, `Revoke: token ${id}`).click();
    await confirm(page, 'Revoke token', 'Builds');
    await shows(row(page, 'nightly'), 'Revoked');
    expect((await api.holding(token).send('GET auth/whoami')).status).toBe(401);
  });

  it('by adding and removing ssh keys, and sends no private one', async () => {
    const page = await pawl.open('/settings/ssh-keys');
    const sent = [];
    page.on('request', (request) => request.method() === 'POST' && sent.push(request.postDataJSON().public_key));
    const { privateKey } = generateKeyPairSync('ed25519');
    await button(page, 'Add a key').click();
    await field(page, 'User').fill('lee');
    await field(page, 'Public key').fill(privateKey.export({ type: 'pkcs8', format: 'pem' }));
    await button(page, 'Add key').click();
    await shows(page.getByRole('alert'), 'This is a private key');
    const line = sshKeyLine('lee@laptop');
    await field(page, 'Public key').fill(line);
    await confirm(page, 'Add key', 'lee has no role yet');
    expect(sent).toEqual([line]);
    await link(page, 'People').click();
    await shows(row(page, 'lee'), '1 ssh key No role');

    await link(page, 'SSH keys').click();
    await button(row(page, 'lee@laptop'), /Remove/).click();
    await confirm(page, 'Remove key');
    expect(await pawl.api.ok('GET access/ssh_key/list', { user: 'lee' })).toEqual([]);
  });

  it.each([
    ['max', [{ role: 'releaser' }], /max You releaser on everything\s*$/],
    ['ned', [], 'You have no role yet'],
  ])('and shows %s, who is no admin, only their own', async (user, grants, roles) => {
    await addKey('someone', 'theirs');
    await addKey(user, 'mine');
    const page = await pawl.open('/settings', { as: await pawl.api.as(user, ...grants) });
    await shows(page.getByRole('main'), roles);
    expect(await offered(page)).toEqual([]);
    for (const [tab, action] of [
      ['Tokens', 'Revoke'],
      ['SSH keys', 'Remove'],
    ]) {
      await link(page, tab).click();
      await page.getByRole('heading', { name: tab }).waitFor();
      await settled(page);
      expect([await page.locator('tbody strong').allInnerTexts(), await offered(page)]).toEqual([[user], [action]]);
    }
  });

  it('as far as an admin of one hardware and branch may', async () => {
    const { api, hardware } = pawl;
    const as = await api.as('olga', { role: 'admin', hardware, branch: 'testing' }, { role: 'viewer' });
    const page = await pawl.open('/settings/people', { as });
    await button(page, 'Grant a role').click();
    await field(page, 'Name').fill('pat');
    await shows(field(page, 'Hardware'), new RegExp(`^${hardware}$`));
    await shows(field(page, 'Branch'), /^testing$/);
    await confirm(page, 'Grant');
    expect(await api.ok('GET access/list', { user: 'pat' })).toMatchObject([{ hardware, branch: 'testing' }]);
    expect(await button(row(page, 'olga'), /Revoke/).count()).toBe(1);
  });
}
