import { eventually, request } from '@pawl/test-servers';
import { faultsOf } from './accessibility.suite.ts';
import { button, confirm, field, link, panel, settled, shows, unitIds, visit } from './console.fixture.ts';

const DARK_PHONE = { colorScheme: 'dark', viewport: { width: 360, height: 740 } };
const MARKUP = '<img src=x onerror=alert(1)>';

export function labelsSuite(pawl) {
  const dialog = (page) => page.getByRole('dialog');
  const main = (page) => page.getByRole('main');
  const selector = (page) => field(page, 'Only devices with');
  const notice = (page, hasText) => main(page).locator('.notice', { hasText });
  const halts = () => pawl.api.ok('GET rollout/halts', { hardware: pawl.hardware });
  const current = async (rollout_id) => (await pawl.api.ok('GET rollout/list', { rollout_id }))[0];
  async function isSound(page) {
    await settled(page);
    expect(await faultsOf(page)).toEqual([]);
  }

  /** The first three are of revision c, the next two of b, and the rest of a. */
  const revisionOf = (id) => 'cccbb'[Number(id.slice(-2))] ?? 'a';
  function poll(id) {
    const { api, hardware } = pawl;
    const versions = `${hardware}-rootfs/0 ${hardware}-appfs/0`;
    return api.poll(hardware, id, 'rootfs,appfs', `pawl-agent/a ${versions} +rev/${revisionOf(id)} +region/eu`);
  }
  const offers = (id, version) =>
    eventually(async () => expect((await poll(id)).body?.slots[0]?.version).toBe(version));
  const hearFleet = (size = 8) =>
    eventually(async () => {
      await Promise.all(unitIds(size).map(poll));
      expect((await pawl.api.ok('GET fleet/count', { hardware: pawl.hardware })).devices).toBe(size);
    });

  it('narrows a new rollout, says where a selector is wrong, and widens it after a dry run', async () => {
    const { api, hardware } = pawl;
    await hearFleet();
    await api.rollOut({ hardware, version: '1' }, 100);
    await api.upload({ hardware, version: '2' });
    const page = await pawl.open(`/rollouts?hardware=${hardware}`);
    await button(page, 'New rollout').click();
    await field(page, 'Firmware').selectOption('rootfs 2');
    await field(page, 'Branch').selectOption('stable');
    await selector(page).fill('rev in (b');
    await shows(dialog(page), 'at character 10');
    await dialog(page).getByText('Known labels').click();
    await isSound(page);
    await selector(page).fill('rev=z');
    await shows(dialog(page), 'It matches no known device.');
    await selector(page).fill('');
    await button(page, 'rev=b 2').click();
    await confirm(page, 'Create rollout', 'It matches 2 devices.');
    await button(page, 'Expand').click();
    await field(page, 'Percent').fill('100');
    await confirm(page, 'Expand to 100%', /only rev=b.*to 2 devices/);
    await shows(main(page), /rootfs 2 Live Only rev=b.*Active at 100%, only for rev=b/);
    await page.getByRole('img', { name: /^Created on .*; 100% on/ }).waitFor();
    const address = new URL(page.url()).pathname;

    await visit(page, `/?hardware=${hardware}`);
    await shows(panel(page, hardware).getByRole('table'), 'stable rootfs 1 2 Live Only rev=b');
    await isSound(page);
    await visit(page, `/devices/${hardware}?id=unit-00`);
    await shows(panel(page, 'Why this version of rootfs'), 'fails the term rev=b');

    await visit(page, address);
    await button(page, 'Widen').click();
    await selector(page).fill('rev=c');
    await shows(dialog(page).getByRole('alert'), 'would leave some of those out');
    expect(await button(page, 'Widen rollout').getAttribute('aria-disabled')).toBe('true');
    await selector(page).fill('rev in (b,c)');
    await shows(dialog(page), 'sends firmware to 3 devices more');
    await isSound(page);
    await confirm(page, 'Widen rollout');
    await offers('unit-00', '2');
    await offers('unit-07', '1');
    await shows(main(page), 'Only rev in (b,c)');
    await button(page, 'Widen').click();
    await selector(page).fill('');
    await confirm(page, 'Widen to every device', 'sends firmware to 3 devices more');
    await shows(panel(page, 'Activity'), 'Widened to every device');
    await offers('unit-07', '2');
  });

  it('ships and promotes a narrowed set, and counts the bytes of all its slots', async () => {
    const { api, hardware } = pawl;
    await hearFleet();
    const page = await pawl.open(`/rollouts?hardware=${hardware}`);
    await button(page, 'Ship').click();
    await field(page, 'Branch').selectOption('stable');
    const image = (size) => ({ name: 'file', mimeType: 'application/octet-stream', buffer: Buffer.alloc(size) });
    await button(page, 'Add a slot').click();
    for (const [index, slot] of ['rootfs', 'appfs'].entries()) {
      const part = dialog(page).getByRole('group', { name: `Part ${index + 1}` });
      await part.getByLabel('Slot', { exact: true }).fill(slot);
      await part.getByLabel('Image', { exact: true }).setInputFiles(image(1000 * (index + 1)));
      await part.getByLabel('Version', { exact: true }).fill('2');
    }
    await field(page, 'Pace').selectOption('percent');
    await selector(page).fill('rev=c');
    await shows(dialog(page), /It matches 3 devices.*known devices/);
    await isSound(page);
    await confirm(page, 'Ship to stable');

    await button(page, 'Expand').click();
    await field(page, 'Percent').fill('100');
    await shows(
      dialog(page),
      /to (3 devices of the 8 known, 9|2 devices of the 8 known, 6|1 device of the 8 known, 3) kB in all\./,
    );
    await confirm(page, 'Cancel');
    await button(page, 'Promote').click();
    expect(await selector(page).inputValue()).toBe('rev=c');
    await field(page, 'Branch').selectOption('testing');
    await selector(page).fill('');
    await confirm(page, 'Promote to testing');
    const all = await api.ok('GET rollout/list', { hardware });
    expect(all.map(({ only }) => only)).toEqual([undefined, undefined, 'rev=c', 'rev=c']);
  });

  it('approves only the widening that it showed', async () => {
    const { api, hardware } = pawl;
    await hearFleet();
    const { id: rollout_id } = await api.rollOut({ hardware, version: '1' }, 50, { only: 'rev=b' });
    await api.ok('POST branch/protect', { hardware, branch: 'stable' });
    const own = await pawl.open(`/rollouts/${rollout_id}`);
    await button(own, 'Widen').click();
    await selector(own).fill('rev in (b,c)');
    await confirm(own, 'Widen rollout', 'sends firmware');
    await shows(main(own), 'You asked to widen it to rev in (b,c)');
    expect([await button(own, 'Approve').count(), await button(own, 'Expand').count()]).toEqual([0, 1]);

    const as = await api.as('wanda', { role: 'releaser', hardware });
    const page = await pawl.open(`/?hardware=${hardware}`, { as, ...DARK_PHONE });
    await shows(panel(page, 'Needs attention'), 'admin asked to widen it to rev in (b,c)');
    await link(page, `Open rollout ${rollout_id}`).click();
    await button(page, 'Approve').click();
    await shows(dialog(page), /It would be for rev in \(b,c\).*sends firmware/);
    await isSound(page);
    await api.ok('POST rollout/widen', { rollout_id, only: '' });
    await button(page, 'Approve widening').click();
    await confirm(page, 'Cancel', 'would now be for every device');
    expect((await current(rollout_id)).only).toBe('rev=b');

    await shows(main(page), 'asked to widen it to every device');
    await button(page, 'Approve').click();
    await confirm(page, 'Approve widening', 'It would be for every device');
    expect((await current(rollout_id)).only).toBeUndefined();
  });

  it('halts some devices or one, never shows that as all, and releases each halt by itself', async () => {
    const { api, hardware } = pawl;
    await hearFleet();
    await api.rollOut({ hardware, version: '1' }, 100);
    const page = await pawl.open(`/?hardware=${hardware}`);
    await button(page, `Halt ${hardware}`).click();
    await selector(page).fill('rev=c');
    await confirm(page, 'Halt updates', 'This holds 3 devices');
    await shows(panel(page, hardware), 'Partly halted');

    await visit(page, `/devices/${hardware}?id=unit-07`);
    await button(page, 'Halt').click();
    await confirm(page, 'Halt updates', 'This holds 1 device');
    await shows(main(page), /halted only for device unit-07.*Held by a halt/);
    await isSound(page);
    await offers('unit-06', '1');

    await visit(page, `/?hardware=${hardware}`);
    await button(notice(page, 'only for rev=c'), 'Release halt').click();
    await confirm(page, 'Release', 'This lets 3 devices');
    expect(await halts()).toMatchObject([{ deviceid: 'unit-07' }]);
    await api.ok('POST rollout/halt', { hardware, only: 'rev=b' });
    await button(notice(page, 'only for device unit-07'), 'Release halt').click();
    await confirm(page, 'Release', 'This lets 1 device');
    expect(await halts()).toMatchObject([{ only: 'rev=b' }]);
    await visit(page, `/history?hardware=${hardware}`);
    await shows(main(page), 'Halt released for rev=c');
  });

  it("filters devices by a selector in the address, which a device's label leads to", async () => {
    await hearFleet();
    const page = await pawl.open(`/devices/${pawl.hardware}?id=unit-03`);
    const listed = (ids) =>
      eventually(async () => expect(await page.getByRole('table').getByRole('link').allInnerTexts()).toEqual(ids));
    await link(page, 'rev=b').click();
    await listed(['unit-03', 'unit-04']);
    await page.getByLabel('Filter by labels').fill('rev notin');
    await shows(panel(page, 'Devices'), 'at character 10');
    await listed(['unit-03', 'unit-04']);
    await isSound(page);
    await page.getByLabel('Filter by labels').fill('rev notin (a,b)');
    await listed(unitIds(3));
    await page.reload();
    await listed(unitIds(3));
  });

  it('names the slice that stopped a rollout, groups its failures, and lets the rest go on', async () => {
    const { api, hardware } = pawl;
    await hearFleet(24);
    const { id: rollout_id } = await api.rollOut({ hardware, version: '2' }, 100);
    for (const id of unitIds(23)) {
      await offers(id, '2');
      const output = `Mounting /dev/loop${id.slice(-1)}\n${MARKUP}\nNo such sensor`;
      const failure = { reason: 'UNHEALTHY', detail: 'The check exited with 1.', output };
      const verdict = revisionOf(id) === 'c' ? { state: 'REJECTED', failure } : { state: 'UPDATED' };
      const reports = [{ seq: 1, slot: 'rootfs', version: '2', ...verdict }];
      expect((await api.report(hardware, id, { instance: 'a', reports })).status).toBe(204);
    }
    await eventually(async () =>
      expect(await api.ok('GET fleet/rollout', { rollout_id })).toMatchObject({ failed: 3, updated: 20 }),
    );
    await api.ok('POST rollout/plan', { rollout_id, max_failure_rate: 0.001 });

    const page = await pawl.open(`/rollouts/${rollout_id}`);
    await shows(page.getByRole('alert'), /3 of 3 devices with rev=c failed.*\. No more devices/);
    await shows(panel(page, 'Guard'), 'Slice rev=c Failures in it 3 of 3 Failures in the rest 0 of 20');
    await shows(
      panel(page, 'Failed alike'),
      `3 devices UNHEALTHY The check exited with 1. Mounting /dev/loop0 ${MARKUP}`,
    );
    await isSound(page);
    await page.getByLabel('Filter by labels').fill('rev=b');
    await shows(panel(page, 'Funnel'), '2 of 2 devices updated');
    await shows(panel(page, 'Devices with rev=b'), /Reason unit-03 Updated unit-04 Updated\s*$/);
    const phone = await pawl.open(`/rollouts/${rollout_id}?only=rev%3Dc`, DARK_PHONE);
    await shows(main(phone), /0 of 3 devices updated.*Failed alike/);
    await isSound(phone);

    await button(page, 'Halt these, resume the rest').click();
    await shows(dialog(page), 'This holds 3 devices');
    await isSound(page);
    await confirm(page, 'Halt and resume at 100%');
    expect(await halts()).toMatchObject([{ slot: 'rootfs', branch: 'stable', only: 'rev=c' }]);
    await offers('unit-23', '2');
    expect((await poll('unit-00')).status).toBe(204);
    await shows(main(page), /rootfs 2 Live.*halted only for rev=c.*Guarded again/);
    expect(await main(page).innerText()).not.toContain('No guard');

    await link(panel(page, 'Failed alike'), 'unit-01').click();
    await shows(panel(page, 'Timeline'), `Mounting /dev/loop1 ${MARKUP}`);
    await isSound(page);
  });

  it('shows an enrolment token once, counts its claims, resets an id, revokes and decommissions', async () => {
    const { api, hardware } = pawl;
    const page = await pawl.open(`/settings/enrolment?hardware=${hardware}`);
    await button(page, 'New token').click();
    await field(page, 'Name').fill('Line 4');
    await field(page, 'Most devices').fill('5');
    await isSound(page);
    await button(page, 'Create token').click();
    const token = await field(page, 'Token').inputValue();
    await confirm(page, 'Done', 'shown only once');
    const claims = (deviceid, digit, status) =>
      eventually(async () => {
        const url = `${pawl.server.updaterUrl}/firmware/1.x/enrol?${new URLSearchParams({ hardware, deviceid })}`;
        const body = JSON.stringify({ token, claim: digit.repeat(32) });
        expect((await request(url, { method: 'POST', body })).status).toBe(status);
      });
    await claims('unit-00', '1', 200);
    await shows(main(page), /Line 4 \w+ Active 1 of 5 .* Never/);
    expect(await page.content()).not.toContain(token);
    await isSound(page);

    await claims('unit-00', '2', 409);
    await hearFleet(1);
    await visit(page, `/devices/${hardware}?id=unit-00`);
    await button(page, 'Reset').click();
    await confirm(page, 'Reset enrolment');
    await claims('unit-00', '2', 200);
    await button(page, 'Decommission').click();
    await confirm(page, 'Decommission device');
    await shows(main(page), 'or has forgotten it');
    expect(await api.ok('GET device/blocked', { hardware })).toMatchObject([{ deviceid: 'unit-00' }]);

    await visit(page, `/settings/enrolment?hardware=${hardware}`);
    await button(page, 'Revoke: Line 4').click();
    await confirm(page, 'Revoke token');
    await shows(main(page), 'Revoked');
    await visit(page, `/history?hardware=${hardware}`);
    await shows(main(page), /token \w+ revoked.*unit-00 decommissioned.*unit-00 reset.*created: Line 4/);

    const as = await api.as('victor', { role: 'viewer', hardware });
    const viewer = await pawl.open(`/devices/${hardware}?id=unit-01`, { as });
    await shows(main(viewer), 'on stable');
    expect(await main(viewer).getByRole('button').count()).toBe(0);
  });
}
