import { hash, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { bucketOf } from '@pawl/rules';
import { eventually } from '@pawl/test-servers';
import { button, confirm, field, link, panel, shows, unitIds } from './console.fixture.ts';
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
    await confirm(page, 'Pause rollout', `holds back ${reached.length} devices`);
    await answers(api, [hardware, reached[0]], 204);
    await shows(panel(page, 'Percent over time'), 'Paused at 80%');

    await link(page, reached[0]).click();
    await shows(panel(page, 'Why this version of rootfs'), /admin paused it at 80%.*held by the pause/);
    await link(panel(page, 'Timeline'), 'rootfs 2.0+b1').click();
    await button(page, 'Resume').click();
    await confirm(page, 'Resume at 80%', `sends firmware to ${reached.length} devices`);
    await answers(api, [hardware, reached[0]], '2.0+b1');
  });

  it('plans a rollout, and shows it stopping itself with no reload', async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom(unitIds(4));
    const { id } = await api.rollOut({ hardware, version: '2' }, 0);
    const page = await pawl.open(`/rollouts/${id}`);
    await button(page, 'Plan').click();
    await field(page, 'Steps').fill('100');
    await field(page, 'Failure limit, %').fill('0.7');
    await field(page, 'Soak unit').selectOption('day');
    await confirm(page, 'Start plan', 'By 100% this sends firmware to 4 devices');
    const { settings } = await api.ok('GET rollout/plan_status', { rollout_id: id });
    expect(settings).toMatchObject({ steps: [100], max_failure_rate: 0.007, soak_ms: 86_400_000 });

    for (const device of unitIds(2)) await pawl.failToBoot(device, '2');
    await shows(page.getByRole('alert'), /stopped itself.*2 of 2 devices failed/);
    await shows(panel(page, 'Guard'), '100% failed, against a limit of 0.7%');
    await shows(panel(page, 'Failure reasons'), 'BOOT_FAILED 2');
    await shows(panel(page, 'Funnel'), 'Failed 2 50%');

    await button(page, 'Resume').click();
    await confirm(page, 'Cancel', 'This overrules the guard');
    await link(page, 'Overview').click();
    await shows(panel(page, 'Needs attention'), `rootfs 2 stopped itself on ${hardware}, stable`);
  });

  it("shows a step that the rules refuse in the rules' words, and doesn't take it", async () => {
    const { api, hardware } = pawl;
    const first = await api.rollOut({ hardware, version: '1' }, 10);
    const page = await pawl.open(`/rollouts/${(await api.rollOut({ hardware, version: '2' }, 0)).id}`);
    await button(page, 'Expand').click();
    await shows(page.getByRole('dialog'), `Rollout ${first.id} is still an experiment`);
    expect(await button(page, 'Expand to 1%').isDisabled()).toBe(true);
  });

  it('halts and releases, and slides back to how things stood', async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom(unitIds(3));
    await api.rollOut({ hardware, version: 'old' }, 100);
    await api.rollOut({ hardware, version: 'new' }, 100);
    const page = await pawl.open(`/?hardware=${hardware}`);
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
    await confirm(page, 'Move to testing', 'This moves 1 device');
    await shows(panel(page, 'Timeline'), 'Moved to testing');
    expect(await api.ok('GET branch/list_devices', { hardware })).toMatchObject([{ deviceid: '..' }]);
  });

  it('says when it is loading, failing or out of date, and recovers', async () => {
    const page = await pawl.open('/rollouts/9999');
    const main = page.getByRole('main');
    await shows(main, 'There is no such rollout');

    await pawl.api.upload({ hardware: pawl.hardware, version: 'kept' });
    const cut = Promise.withResolvers();
    let isDown = true;
    await page.route('**/v2/firmware/list?*', (route) =>
      cut.promise.then(() => (isDown ? route.abort() : route.continue())),
    );
    await link(page, 'Firmware').click();
    await page.getByRole('status', { name: 'Loading' }).waitFor();
    cut.resolve();
    await shows(page.getByRole('alert'), "Pawl can't be reached");
    isDown = false;
    await button(page, 'Try again').click();
    await shows(main, 'rootfs kept');
    isDown = true;
    await shows(main, /As of .* Pawl can't be reached.*rootfs kept/);
  });
}
