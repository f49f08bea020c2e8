import { writeFileSync } from 'node:fs';
import { describeWith } from '@pawl/test-servers';
import { startConsoleProxy } from '@pawl/test-servers/console-proxy';
import { runCli } from '../pawl.fixture.ts';
import { button, confirm, field, link, settled, shows } from './console.fixture.ts';

export function subPathSuite(pawl) {
  describeWith(['nginx'], 'behind nginx', () => {
    let root;
    const strays = [];
    beforeAll(async () => {
      root = await startConsoleProxy(pawl.sandbox, pawl.server.storageUrl, '/tools/pawl');
      pawl.provider.redirectUris.add(`${root}/sign-in`);
    });
    afterEach(() => expect(strays.splice(0)).toEqual([]));

    async function newTab() {
      const page = await pawl.newTab();
      page.on('request', (request) => {
        const url = request.url();
        if (url.startsWith(`${new URL(root).origin}/`) && !url.startsWith(root)) strays.push(url);
      });
      return page;
    }

    it("opens the CLI's link, uploads, and survives a reload at every depth", async () => {
      const { api, hardware } = pawl;
      const { id } = await api.rollOut({ hardware, version: '1' }, 10);
      const { stdout } = await runCli({ ...pawl.server.env, PAWL_URL: root, PAWL_TOKEN: api.token }, 'console');
      const page = await newTab();
      const main = page.getByRole('main');
      await page.goto(/http:[^"\s]+/.exec(stdout)[0]);
      await link(page, 'Firmware').click();
      await button(page, 'Upload firmware').click();
      writeFileSync(pawl.sandbox.path('under-a-path'), 'image');
      await field(page, 'Image').setInputFiles(pawl.sandbox.path('under-a-path'));
      await field(page, 'Hardware').selectOption(hardware);
      await field(page, 'Version').fill('2');
      await confirm(page, 'Upload');
      await page.reload();
      await shows(main, `rootfs 2 ${hardware}`);

      await link(main, 'stable').first().click();
      await page.reload();
      await shows(main, 'rootfs 1');
      expect(page.url()).toBe(`${root}/rollouts/${id}`);
      const loaded = () => document.fonts.load('1em Inter').then((fonts) => [fonts.length, document.images[0].width]);
      expect(await page.evaluate(loaded)).toEqual([1, 24]);

      await link(page, 'Overview').click();
      await page.reload();
      await settled(page);
      const lost = await page.goto(`${root}/no/such/view/`);
      await shows(main, 'There is nothing at this address');
      expect(lost.headers()['content-security-policy']).toMatch("base-uri 'none'");
    });

    it('signs in by OpenID Connect, comes back to the deep link, and signs out', async () => {
      await pawl.api.ok('POST access/grant', { user: 'oidc:uma', role: 'viewer' });
      const view = `${root}/devices/${pawl.hardware}?id=a%2Fb`;
      const page = await newTab();
      await page.goto(view);
      await button(page, 'Continue with single sign-on').click();
      await page.getByLabel('Login').fill('uma');
      await button(page, 'Continue').click();
      await shows(page.getByRole('banner'), 'oidc:uma');
      expect(page.url()).toBe(view);
      // Another Pawl on this host has a sign-in of its own.
      expect(await page.evaluate(() => Object.keys(localStorage))).toEqual(['pawl.login/tools/pawl']);

      await button(page, 'Sign out').click();
      await shows(page.getByRole('main'), /You are signed out\.(?! Pawl couldn't)/);
    });
  });
}
