import { eventually } from '@pawl/test-servers';
import axe from 'axe-core';
import { button, link, settled, shows, sshKeyLine, unitIds, visit } from './console.fixture.ts';

const LONG_ID = 'x'.repeat(256);
const LONG_VERSION = `3.0+${'f'.repeat(124)}`;

export async function faultsOf(page) {
  if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source);
  return page.evaluate(async () => {
    const { violations } = await window.axe.run({ resultTypes: ['violations'] });
    const tooWide = [...document.querySelectorAll('html, dialog')].filter((box) => box.scrollWidth > box.clientWidth);
    return [
      ...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
      ...tooWide.map(({ tagName }) => `${tagName} scrolls sideways`),
    ];
  });
}

export function accessibilitySuite(pawl) {
  let views;

  /** Every tone and most states, with the longest names that there can be. */
  async function fillPawl() {
    const { api, hardware } = pawl;
    await pawl.hearFrom([...unitIds(3), LONG_ID]);
    await api.rollOut({ hardware, version: '1' }, 100, { branch: 'testing' });
    await api.rollOut({ hardware, version: '2' }, 10, { branch: 'testing' });
    const { id: rollout_id } = await api.rollOut({ hardware, version: LONG_VERSION }, 100);
    await api.ok('POST rollout/plan', { rollout_id });
    for (const id of ['unit-00', LONG_ID]) await pawl.failToBoot(id, LONG_VERSION);
    await eventually(async () =>
      expect((await api.ok('GET rollout/plan_status', { rollout_id })).state).toBe('stopped'),
    );
    await api.ok('POST rollout/halt', { hardware, branch: 'testing', reason: 'Certificates' });
    await api.stage({ hardware, version: '4' }, ['x']);
    const user = 'u'.repeat(128);
    await api.as(user, { role: 'provisioner', hardware, branch: 'testing' });
    await api.ok('POST access/grant', { group: LONG_ID, role: 'viewer' });
    await api.ok('POST access/ssh_key/add', { user }, { json: { public_key: sshKeyLine('c'.repeat(100)) } });
    return [
      [`/?hardware=${hardware}`],
      [`/rollouts?hardware=${hardware}`],
      [`/rollouts/${rollout_id}`, 'Plan'],
      [`/firmware?hardware=${hardware}`, 'Upload firmware'],
      [`/devices?hardware=${hardware}`],
      [`/devices/${hardware}?id=${LONG_ID}`],
      [`/history?hardware=${hardware}`],
      ['/settings/people', 'Grant a role'],
      ['/settings/tokens', 'New token'],
      ['/settings/ssh-keys', 'Add a key'],
    ];
  }

  it.each([
    ['in light', { colorScheme: 'light' }],
    ['in dark, at phone width', { colorScheme: 'dark', viewport: { width: 360, height: 740 } }],
  ])('has no fault that axe finds, and fits the screen, %s', async (_, options) => {
    views ??= await fillPawl();
    const page = await pawl.open(views[0][0], options);
    for (const [path, dialog] of views) {
      await visit(page, path);
      await settled(page);
      expect([path, await faultsOf(page)]).toEqual([path, []]);
      if (!dialog) continue;
      await button(page, dialog).click();
      expect([dialog, await faultsOf(page)]).toEqual([dialog, []]);
      await page.keyboard.press('Escape');
    }
    await button(page, 'Sign out').click();
    await button(page, 'Sign in').waitFor();
    expect(await faultsOf(page)).toEqual([]);
  });

  it('works from the keyboard alone', async () => {
    const { api, hardware } = pawl;
    await api.rollOut({ hardware, version: 'keys' }, 10);
    const page = await pawl.open('/firmware');
    const { keyboard } = page;
    const hasFocus = (element) => element.evaluate((node) => node === document.activeElement);
    async function tabToAndPress(element) {
      await element.waitFor();
      for (let presses = 0; !(await hasFocus(element)); presses++) {
        expect(presses).toBeLessThan(20);
        await keyboard.press('Tab');
      }
      await keyboard.press('Enter');
    }

    await tabToAndPress(link(page, 'Rollouts'));
    await tabToAndPress(link(page, 'rootfs keys'));
    await tabToAndPress(button(page, 'Expand'));
    await keyboard.press('Escape');
    await eventually(async () => expect(await hasFocus(button(page, 'Expand'))).toBe(true));

    await keyboard.press('Enter');
    await keyboard.press('ControlOrMeta+A');
    await keyboard.type('25');
    await shows(page.getByRole('dialog'), /This sends firmware.*Expand to 25%/);
    await keyboard.press('Enter');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await tabToAndPress(button(page, 'Pause'));
    await tabToAndPress(button(page, 'Pause rollout'));
    await shows(page.getByRole('main'), 'Paused at 25%');
  });
}
