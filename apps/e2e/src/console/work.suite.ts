import { generateKeyPairSync, hash, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { bucketOf } from '@pawl/rules';
import { signFirmware } from '@pawl/suit';
import { eventually } from '@pawl/test-servers';
import { button, confirm, field, link, panel, refresh, shows, unitIds, visit } from './console.fixture.ts';
import { answers } from '../pawl.fixture.ts';

const PART_BYTES = 8 * 2 ** 20;

export function workSuite(pawl) {
  const image = randomBytes(PART_BYTES + 1000);
  const choose = (page, bytes) => {
    const file = pawl.sandbox.path(`${bytes.length}.raucb`);
    writeFileSync(file, bytes);
    return field(page, 'Image').setInputFiles(file);
  };
  const digests = async () =>
    (await pawl.api.ok('GET firmware/list', { hardware: pawl.hardware })).map((one) => one.content_sha256);

  it('uploads, rolls out, pauses, explains and resumes', async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom(unitIds(30));
    const page = await pawl.open(`/firmware?hardware=${hardware}`);
    await shows(page.getByRole('main'), 'No firmware yet');

    await page.route('**/finish?*', async (route) => {
      await page.locator('[role=progressbar][aria-valuenow="100"]').waitFor();
      await route.continue();
    });
    await button(page, 'Upload firmware').click();
    await choose(page, image);
    await field(page, 'Version').fill('2.0+b1');
    await field(page, 'Epoch').fill('3');
    await confirm(page, 'Upload');
    expect(await digests()).toEqual([hash('sha256', image)]);
    await shows(page.getByRole('main'), `rootfs 2.0+b1 ${hardware} 3 8.39 MB None`);

    await button(page, `Roll out: rootfs 2.0+b1 for ${hardware}`).click();
    await confirm(page, 'Create rollout', 'The branch has 30 devices');
    const [{ seed }] = await api.ok('GET rollout/list', { hardware });
    const reached = unitIds(30).filter((id) => bucketOf(id, seed) < 80);

    await button(page, 'Expand').click();
    await field(page, 'Percent').fill('80');
    await confirm(page, 'Expand to 80%', `sends firmware to ${reached.length} devices of the 30 known`);
    await answers(api, [hardware, reached[0]], '2.0+b1');
    await button(page, 'Pause').click();
    await confirm(
      page,
      'Pause rollout',
      `Pause rootfs 2.0+b1 for ${hardware} on stable This holds back ${reached.length} devices`,
    );
    await answers(api, [hardware, reached[0]], 204);
    await shows(panel(page, 'Percent over time'), 'Paused at 80%');

    await link(page, reached[0]).click();
    await shows(panel(page, 'Why this version of rootfs'), /admin paused it at 80%.*held by the pause/);
    await link(panel(page, 'Timeline'), 'rootfs 2.0+b1').click();
    await button(page, 'Resume').click();
    await confirm(page, 'Resume at 80%', `sends firmware to ${reached.length} devices`);
    await answers(api, [hardware, reached[0]], '2.0+b1');
  });

  it('plans a rollout, shows it stopping itself with no reload, and that it stays guarded once resumed', async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom(unitIds(4));
    const { id } = await api.rollOut({ hardware, version: '2' }, 0);
    const page = await pawl.open(`/rollouts/${id}`, { hasClock: true });
    await button(page, 'Plan').click();
    await field(page, 'Steps').fill('100');
    await field(page, 'Failure limit, %').fill('0.7');
    await field(page, 'Soak unit').selectOption('day');
    await confirm(page, 'Start plan', 'By 100% this sends firmware to 4 devices');
    const { settings } = await api.ok('GET rollout/plan_status', { rollout_id: id });
    expect(settings).toMatchObject({ steps: [100], max_failure_rate: 0.007, soak_ms: 86_400_000 });

    expect(await page.title()).toBe(`rootfs 2 for ${hardware} on stable · Pawl`);

    for (const device of unitIds(2)) await pawl.failToBoot(device, '2');
    await shows(page.getByRole('alert'), /stopped itself.*2 of 2 devices failed/);
    await shows(panel(page, 'Guard'), '100% failed, against a limit of 0.7%');
    await shows(panel(page, 'Failure reasons'), 'BOOT_FAILED 2');
    await shows(panel(page, 'Funnel'), 'Failed 2 50%');

    await button(page, 'Resume').click();
    await confirm(page, 'Cancel', 'This overrules the guard');
    await link(page, 'Overview').click();
    await shows(panel(page, 'Needs attention'), `rootfs 2 stopped itself on ${hardware}, stable`);
    await visit(page, `/history?hardware=${hardware}`);
    await shows(panel(page, 'Targets').getByRole('table'), 'Stopped by the guard');

    await visit(page, `/rollouts/${id}`);
    await button(page, 'Resume').click();
    await confirm(page, 'Resume at 100%', 'This overrules the guard');
    await shows(panel(page, 'Activity'), 'Guarded again, against new failures');
    await shows(panel(page, 'Plan'), 'Done');
    expect(await page.getByRole('main').innerText()).not.toMatch(/No guard|No longer watching/);
    await button(page, 'Pause').click();
    await confirm(page, 'Pause rollout');
    await shows(page.getByRole('main'), /^rootfs 2 Paused/);
    await visit(page, `/?hardware=${hardware}`);
    await shows(panel(page, 'Needs attention'), 'admin paused it at 100%');
  });

  it('shows what an update cost, in all and for each device', async () => {
    const { api, hardware } = pawl;
    const { id } = await api.rollOut({ hardware, version: '2' }, 100);
    await answers(api, [hardware, 'unit-00'], '2');
    const reports = [{ seq: 1, slot: 'rootfs', version: '2', state: 'UPDATED', fetched_bytes: 4 }];
    await api.report(hardware, 'unit-00', { instance: 'a', reports });
    const page = await pawl.open(`/rollouts/${id}`);
    await shows(
      panel(page, 'Funnel'),
      '4 B fetched, reported by 1 device. An update took 4 B on average, 40% of the image.',
    );
    await shows(panel(page, 'Devices'), 'unit-00 Updated 4 B');
    await link(page, 'unit-00').click();
    await shows(page.getByRole('main'), 'Updated: rootfs 2, 4 B fetched');
  });

  it("judges a rollout by its plan's limit, and can pause it, while its fix is still small", async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom(unitIds(2));
    const { id: rollout_id } = await api.rollOut({ hardware, version: 'bad' }, 100);
    await api.ok('POST rollout/plan', { rollout_id, max_failure_rate: 0.6 });
    await answers(api, [hardware, 'unit-01', 'rootfs', `pawl-agent/a ${hardware}-rootfs/0`], 'bad');
    await pawl.failToBoot('unit-00', 'bad');
    const counts = (funnel) =>
      eventually(async () => expect(await api.ok('GET fleet/rollout', { rollout_id })).toMatchObject(funnel));
    await counts({ offered: 2, failed: 1 });
    const page = await pawl.open(`/?hardware=${hardware}`);
    await shows(panel(page, 'Needs attention'), 'Nothing needs attention');

    await pawl.failToBoot('unit-01', 'bad');
    await counts({ failed: 2 });
    await api.rollOut({ hardware, version: 'fix' }, 1);
    await page.reload();
    await shows(
      panel(page, 'Needs attention'),
      /rootfs bad has failures.*2 of the 2 devices offered it failed or fell silent\. Open/,
    );
    await link(page, `Open rollout ${rollout_id}`).click();
    await shows(page.getByRole('main'), /has superseded this rollout.*so it can be paused/);
    expect([await button(page, 'Halt').count(), await button(page, 'Plan').count()]).toEqual([1, 0]);
    await button(page, 'Pause').click();
    await confirm(page, 'Pause rollout');
    await shows(page.getByRole('main'), /^rootfs bad Paused.*It holds the devices/);
    await button(page, 'Resume').click();
    await confirm(page, 'Resume at 100%', 'This sends firmware');
    await shows(page.getByRole('main'), /^rootfs bad Live/);
  });

  it("shows a command's warning on the view that it leads to, and a step's before it is taken", async () => {
    const { api, hardware } = pawl;
    await api.upload({ hardware, version: '2.0' });
    await api.upload({ hardware, version: '1.5' });
    await pawl.hearFrom(unitIds(2), 'v2.0');
    const page = await pawl.open(`/rollouts?hardware=${hardware}`);
    await button(page, 'New rollout').first().click();
    await confirm(page, 'Create rollout', 'The branch has 2 devices');
    await shows(page.getByRole('main'), /^Done, with a warning 1.5 was uploaded after 2.0.* rootfs 1.5 Not started/);
    await button(page, 'Dismiss').click();
    await shows(page.getByRole('main'), /^rootfs 1.5 Not started/);
    await button(page, 'Expand').click();
    await shows(page.getByRole('dialog'), '2 on v2.0 (the catalog has 2.0)');
  });

  it("shows a step that the rules refuse in the rules' words, and takes none over a pause that it hasn't seen", async () => {
    const { api, hardware } = pawl;
    const first = await api.rollOut({ hardware, version: '1' }, 10);
    const page = await pawl.open(`/rollouts/${(await api.rollOut({ hardware, version: '2' }, 0)).id}`);
    await button(page, 'Expand').click();
    await shows(page.getByRole('dialog'), `Rollout ${first.id} is still an experiment`);
    expect(await button(page, 'Expand to 1%').isDisabled()).toBe(true);

    await visit(page, `/rollouts/${first.id}`);
    await button(page, 'Expand').click();
    await shows(page.getByRole('dialog'), 'This sends firmware');
    await api.ok('POST rollout/pause', { rollout_id: first.id });
    await button(page, 'Expand to 50%').click();
    await shows(page.getByRole('dialog'), 'It was paused meanwhile, by admin');
    expect(await api.ok('GET rollout/list', { rollout_id: first.id })).toMatchObject([
      { status: 'inactive', percent: 10 },
    ]);
  });

  it('halts and releases, and slides back to how things stood', async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom(unitIds(3));
    await api.rollOut({ hardware, version: 'old' }, 100);
    await api.rollOut({ hardware, version: 'new' }, 100);
    const page = await pawl.open(`/?hardware=${hardware}`, { hasClock: true });
    await shows(panel(page, 'Needs attention'), 'Nothing needs attention');

    await button(page, `Halt ${hardware}`).click();
    await field(page, 'Reason').fill('Boot loops');
    await confirm(page, 'Halt updates', 'This holds 3 devices');
    await answers(api, [hardware, 'unit-00'], 204);
    await shows(panel(page, 'Needs attention'), 'Boot loops');
    await button(page, 'Release halt').click();
    await confirm(page, 'Release', 'This lets 3 devices');
    await answers(api, [hardware, 'unit-00'], 'new');

    await page.goto(`/history?hardware=${hardware}`);
    const [slider, targets] = [page.locator('[type=range][max="6"]'), panel(page, 'Targets').getByRole('table')];
    await slider.fill('4');
    await shows(targets, /stable Halted rootfs new/);
    await slider.fill('1');
    await shows(targets, /stable rootfs old/);
    await page.reload();
    await shows(targets, /stable rootfs old/);
    await page.getByLabel('Moment').fill('2001-01-01T00:00');
    await shows(panel(page, 'Targets'), 'Nothing was rolled out then');

    await page.getByLabel('Type').selectOption('halt');
    await eventually(async () => expect(await panel(page, 'Log').locator('tbody tr').count()).toBe(2));

    await page.getByLabel('Moment').fill('2999-01-01T00:00');
    await shows(panel(page, 'Targets'), /has not come yet.*stable rootfs new/);
    await api.ok('POST rollout/halt', { hardware });
    await refresh(page);
    await shows(targets, /stable Halted rootfs new/);
  });

  it("shows each firmware's signature, and keeps a form's defaults when more is uploaded", async () => {
    const { api, hardware } = pawl;
    const { privateKey, publicKey } = generateKeyPairSync('ed25519');
    async function uploadSigned(version) {
      const release = { hardware, slot: 'rootfs', version };
      const { content_size: size, content_sha256: sha256, version_seq: sequence } = await api.upload(release);
      const body = signFirmware({ ...release, vendor: 'example.com', epoch: 0, size, sha256, sequence }, privateKey);
      await api.ok('POST firmware/attach_manifest', release, { body });
    }
    await api.upload({ hardware, version: '1' });
    await uploadSigned('2');
    const json = [publicKey.export({ type: 'spki', format: 'pem' })];
    await api.ok('POST hardware/require_manifests', { hardware }, { json });
    await uploadSigned('3');
    const page = await pawl.open(`/firmware?hardware=${hardware}`, { hasClock: true });
    await shows(
      page.getByRole('table'),
      /rootfs 3 .* Verified .*rootfs 2 .* Signed, not verified .*rootfs 1 .* Required/,
    );

    async function comeBackToTab() {
      await refresh(page);
      await page.evaluate(() => dispatchEvent(new Event('visibilitychange')));
    }
    await button(page, 'Upload firmware').click();
    await shows(page.getByRole('dialog'), /The newest is 3.*takes only signed firmware/);
    await api.upload({ hardware, slot: 'app', version: '4', epoch: 5 });
    await comeBackToTab();
    await shows(page.getByRole('table'), 'app 4');
    expect([await field(page, 'Slot').inputValue(), await field(page, 'Epoch').inputValue()]).toEqual(['rootfs', '0']);

    await visit(page, `/rollouts?hardware=${hardware}`);
    await button(page, 'New rollout').click();
    await shows(page.getByRole('dialog'), 'The branch has');
    await uploadSigned('5');
    await comeBackToTab();
    // What the return to the tab asked for has come by the time that this shows.
    await api.ok('POST rollout/create', { hardware, slot: 'rootfs', version: '5', branch: 'stable' });
    await refresh(page);
    await shows(page.getByRole('table'), 'rootfs 5');
    expect(await field(page, 'Firmware').inputValue()).toBe('app 4');
  });

  it('resumes an upload of the same bytes, refuses one of others, and deletes firmware', async () => {
    const { api, hardware } = pawl;
    await api.stage({ hardware, version: '1' }, [image.subarray(0, PART_BYTES)]);
    const page = await pawl.open(`/firmware?hardware=${hardware}`);
    const parts = [];
    page.on('request', (request) => parts.push(...new URL(request.url()).searchParams.getAll('part')));

    await button(page, 'Resume').click();
    await choose(page, Buffer.from('other bytes'));
    await button(page, 'Upload').click();
    await shows(page.getByRole('dialog'), 'has begun to upload another image');
    await choose(page, image);
    await confirm(page, 'Upload');
    expect([parts, await digests()]).toEqual([['2'], [hash('sha256', image)]]);

    await button(page, `Delete: rootfs 1 for ${hardware}`).click();
    await confirm(page, 'Delete firmware');
    expect(await digests()).toEqual([]);
  });

  it('has the server page and search devices, and moves one to another branch', async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom([...unitIds(30), '..']);
    const page = await pawl.open(`/devices?hardware=${hardware}`);
    const lists = (ids) =>
      eventually(async () => expect(await panel(page, 'Devices').getByRole('link').allInnerTexts()).toEqual(ids));
    await shows(panel(page, 'Version spread'), '0 on 31 devices, 100%');
    await lists(['..', ...unitIds(24)]);

    const next = page.waitForRequest(/fleet\/devices.*after=unit-23&results=26/);
    await button(page, 'Next page').click();
    await next;
    await lists(unitIds(30).slice(24));
    await page.getByLabel('Search by id').fill('unit-1');
    await lists(unitIds(20).slice(10));
    await page.goBack();

    await link(page, '..').click();
    await button(page, 'Change branch').click();
    await confirm(page, 'Move to testing', new RegExp(`Move \\.\\. of ${hardware} .*This moves 1 device`));
    await shows(panel(page, 'Timeline'), 'Moved to testing');
    expect(await api.ok('GET branch/list_devices', { hardware })).toMatchObject([{ deviceid: '..' }]);
  });
}
