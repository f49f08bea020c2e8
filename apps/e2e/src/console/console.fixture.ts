import { generateKeyPairSync } from 'node:crypto';
import { eventually, testPort } from '@pawl/test-servers';
import { INSECURE_HOST, launchBrowser } from '@pawl/test-servers/browser';
import { OidcProvider } from '@pawl/test-servers/oidc';
import { usePawl } from '../pawl.fixture.ts';

/** A bound on hangs, not a measure of speed. */
const GIVE_UP_MS = 60_000;
const OWN_HOSTS = ['127.0.0.1', INSECURE_HOST];

/**
 * `usePawl`, an OpenID provider and a browser. A test fails if a page throws, breaks its policy or asks another host
 * for anything.
 */
export function useConsole() {
  const settings = { PAWL_WEBHOOK_ALLOW: '127.0.0.1' };
  beforeAll(async () => {
    const port = await testPort();
    pawl.provider = await pawl.sandbox.adopt(new OidcProvider(`http://127.0.0.1:${port}/sign-in`)).start();
    Object.assign(settings, pawl.provider.settings, { PAWL_STORAGE_PORT: String(port) });
  });
  const pawl = usePawl(settings);
  const faults = [];
  let browser;
  beforeAll(async () => void (browser = await launchBrowser(pawl.sandbox)));
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    expect(faults.splice(0)).toEqual([]);
  });

  /** A tab of a new browser profile, which nobody is signed in to. */
  pawl.newTab = async (options) => {
    const context = await browser.newContext({ baseURL: pawl.server.storageUrl, ...options });
    context.setDefaultTimeout(GIVE_UP_MS);
    context.on('weberror', (thrown) => faults.push(thrown.error().message));
    context.on(
      'request',
      (request) => OWN_HOSTS.includes(new URL(request.url()).hostname) || faults.push(request.url()),
    );
    const page = await context.newPage();
    page.on('console', (line) => /Content.Security.Policy|Trusted/i.test(line.text()) && faults.push(line.text()));
    return page;
  };

  /** Opens a view by a sign-in link, as the holder of an API client. `hasClock` lets a test skip the page's waits. */
  pawl.open = async (path, { as = pawl.api, hasClock = false, ...options } = {}) => {
    const page = await pawl.newTab(options);
    if (hasClock) await page.clock.install();
    await page.goto(`${path}#code=${(await as.ok('POST auth/link')).code}`);
    await button(page, 'Sign out').waitFor();
    return page;
  };

  /** Devices poll, running a version of rootfs, until the fleet service knows them all. */
  pawl.hearFrom = (ids, version = '0') =>
    eventually(async () => {
      const { api, hardware } = pawl;
      await Promise.all(
        ids.map((id) => api.poll(hardware, id, 'rootfs', `pawl-agent/a ${hardware}-rootfs/${version}`)),
      );
      const known = await api.ok('GET fleet/devices', { hardware });
      expect(known.map(({ deviceid }) => deviceid)).toEqual(expect.arrayContaining(ids));
    });

  /** A device takes the offer of a version, and reports that it can't boot it. */
  pawl.failToBoot = async (id, version, detail = 'It fell back.') => {
    const { api, hardware } = pawl;
    const poll = () => api.poll(hardware, id, 'rootfs', `pawl-agent/a ${hardware}-rootfs/0`);
    await eventually(async () => expect((await poll()).body.slots).toMatchObject([{ version }]));
    const report = { seq: 1, slot: 'rootfs', version, state: 'FAILED', failure: { reason: 'BOOT_FAILED', detail } };
    expect((await api.report(hardware, id, { instance: 'a', reports: [report] })).status).toBe(204);
  };
  return pawl;
}

export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const link = (within, name) => within.getByRole('link', { name, exact: true });
export const panel = (page, name) => page.getByRole('region', { name, exact: true });
export const field = (page, name) => page.getByRole('dialog').getByLabel(name, { exact: true });

/** Waits until an element's text holds a string, or matches a pattern. */
export function shows(element, text) {
  return eventually(async () => expect((await element.innerText()).replace(/\s+/g, ' ')).toMatch(text));
}

/** Confirms the open dialog, once it says what it would do. */
export async function confirm(page, name, consequence = '') {
  const dialog = page.getByRole('dialog');
  await shows(dialog, consequence);
  await button(dialog, name).click();
  await dialog.waitFor({ state: 'detached' });
}

/** Goes to a view as the Back button would, which costs far less than loading the page again. */
export async function visit(page, path) {
  await page.evaluate((to) => {
    history.pushState(null, '', to);
    dispatchEvent(new PopStateEvent('popstate'));
    // By the next frame the last view is gone, and can't be taken for this one.
    return new Promise(requestAnimationFrame);
  }, path);
}

/** Skips to the next refresh, in a page that was opened with `hasClock`. */
export const refresh = (page) => page.clock.fastForward(4000);

/** Waits until a view has all that it asked for. */
export async function settled(page) {
  await page.getByRole('heading', { level: 1 }).waitFor();
  await eventually(async () => expect(await page.getByRole('status', { name: 'Loading' }).count()).toBe(0));
}

export function unitIds(count) {
  return Array.from({ length: count }, (_, index) => `unit-${String(index).padStart(2, '0')}`);
}

export function sshKeyLine(comment) {
  const point = Buffer.from(generateKeyPairSync('ed25519').publicKey.export({ format: 'jwk' }).x, 'base64url');
  const blob = Buffer.concat([Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0\x20'), point]);
  return `ssh-ed25519 ${blob.toString('base64')} ${comment}`;
}
