import { generateKeyPairSync, hash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { eventually } from '@pawl/test-servers';
import { Webhook } from 'standardwebhooks';
import { answers } from '../pawl.fixture.ts';
import { faultsOf } from './accessibility.suite.ts';
import { button, confirm, field, link, panel, settled, shows, unitIds, visit } from './console.fixture.ts';

/** RAUC made them: rootfs 1.2.3, for the compatible `test-board`. */
const sample = (name) =>
  readFileSync(new URL(`../../../../libs/shared/rauc-bundle/src/samples/${name}.bin`, import.meta.url));
const BUNDLE = sample('plain-zstd');
const APP = randomBytes(2000);

export function shippingSuite(pawl) {
  const dialog = (page) => page.getByRole('dialog');
  const main = (page) => page.getByRole('main');
  const part = (page, number) => dialog(page).getByRole('group', { name: `Part ${number}` });
  const partField = (page, number, name) => part(page, number).getByLabel(name, { exact: true });
  const choose = (input, buffer) => input.setInputFiles({ name: 'file', mimeType: 'application/octet-stream', buffer });
  const isOffered = async (page, name) => (await button(dialog(page), name).getAttribute('aria-disabled')) === 'false';
  const list = (what, hardware = pawl.hardware) => pawl.api.ok(`GET ${what}/list`, { hardware });

  async function openShip(hardware = pawl.hardware, page) {
    page ??= await pawl.open(`/rollouts?hardware=${hardware}`);
    await button(page, 'Ship').click();
    return page;
  }

  async function fillTwoSlots(page, app = APP) {
    await field(page, 'Branch').selectOption('stable');
    await choose(partField(page, 1, 'Image'), BUNDLE);
    await button(page, 'Add a slot').click();
    await partField(page, 2, 'Slot').fill('appfs');
    await choose(partField(page, 2, 'Image'), app);
    await partField(page, 2, 'Version').fill('7');
  }

  async function shipSet(query, as = pawl.api) {
    const { api, hardware } = pawl;
    for (const slot of ['rootfs', 'appfs']) await api.upload({ hardware, slot, version: '2' });
    const release = { hardware, branch: 'stable', firmware: 'rootfs/2 appfs/2' };
    return (await as.ok('POST rollout/ship', { ...release, ...query })).rollout_ids;
  }

  it('ships a signed set under a plan, once it has said what that would do', async () => {
    const { api, hardware } = pawl;
    const { privateKey, publicKey } = generateKeyPairSync('ed25519');
    const json = [publicKey.export({ type: 'spki', format: 'pem' })];
    await api.ok('POST hardware/require_manifests', { hardware, vendor: 'example.com' }, { json });
    await pawl.hearFrom(unitIds(5));
    const page = await openShip();
    expect([await field(page, 'Branch').inputValue(), await isOffered(page, 'Ship')]).toEqual(['', false]);
    await fillTwoSlots(page);
    await field(page, 'Steps').fill('100');
    await shows(dialog(page), 'Of 5 known devices, it would update 5 at 100%');
    expect(await partField(page, 1, 'Version').inputValue()).toBe('1.2.3');
    expect([await isOffered(page, 'Ship to stable'), await list('firmware')]).toEqual([false, []]);

    await choose(field(page, 'Signing key'), Buffer.from(privateKey.export({ type: 'pkcs8', format: 'pem' })));
    await confirm(page, 'Ship to stable');

    await shows(main(page), /rootfs 1\.2\.3 .*in a set with appfs 7/);
    expect(await list('firmware')).toMatchObject([
      { slot: 'appfs', content_sha256: hash('sha256', APP), signed_by: expect.any(String) },
      { slot: 'rootfs', content_sha256: hash('sha256', BUNDLE), signed_by: expect.any(String) },
    ]);
    await answers(api, [hardware, 'unit-00', 'rootfs,appfs'], '1.2.3,7');
    await link(page, 'appfs 7').click();
    await shows(main(page), /appfs 7 .*in a set with rootfs 1\.2\.3/);
  });

  it('refuses a bundle that is truncated, or for another board or slot, and sends nothing', async () => {
    const { api, hardware } = pawl;
    const other = `${hardware}-other`;
    await api.ok('POST hardware/create', { hardware: other }, { json: { compatible: 'other-board' } });
    const page = await openShip(other);
    await field(page, 'Branch').selectOption('stable');
    async function isRefused(words) {
      await shows(part(page, 1).getByRole('alert'), words);
      expect(await isOffered(page, 'Ship to stable')).toBe(false);
    }

    await choose(field(page, 'Image'), BUNDLE);
    await isRefused(/for the board .test-board.*other-board/);
    await field(page, 'Hardware').selectOption(hardware);
    await field(page, 'Slot').fill('appfs');
    await isRefused(/for the slot .rootfs., not .appfs/);
    await field(page, 'Slot').fill('rootfs');
    await choose(field(page, 'Image'), BUNDLE.subarray(0, -100));
    await isRefused('truncated');
    await field(page, 'Slot').press('Enter');
    expect([await list('firmware'), await list('firmware/upload')]).toEqual([[], []]);
  });

  it("takes the version from each kind of bundle, and warns of one that it can't read", async () => {
    const page = await openShip();
    for (const name of ['plain-gzip', 'verity-gzip']) {
      await choose(field(page, 'Image'), sample('plain-lzo'));
      await shows(part(page, 1), /can't be checked.*lzo/);
      await choose(field(page, 'Image'), sample(name));
      await shows(part(page, 1), 'From the bundle');
      expect(await field(page, 'Version').inputValue()).toBe('1.2.3');
    }
  });

  it('goes on after an interruption, does nothing twice, and refuses other bytes', async () => {
    const page = await openShip();
    async function ship(app) {
      await fillTwoSlots(page, app);
      await field(page, 'Pace').selectOption('percent');
      await field(page, 'Percent').fill('10');
      await eventually(async () => expect(await isOffered(page, 'Ship to stable')).toBe(true));
      await button(page, 'Ship to stable').click();
    }
    const cutOff = new Promise((resolve) => page.route(/upload\/start.*slot=appfs/, resolve, { times: 1 }));
    await ship();
    await cutOff;
    await button(page, 'Cancel').click();
    expect([(await list('firmware')).length, await list('rollout')]).toEqual([1, []]);

    for (let again = 0; again < 2; again++) {
      await openShip(pawl.hardware, page);
      await ship();
      await shows(main(page), /^rootfs 1\.2\.3 Experiment/);
      expect(await list('firmware')).toHaveLength(2);
      expect(await list('rollout')).toMatchObject([{ percent: 10 }, { percent: 10 }]);
      await page.goBack();
    }
    await openShip(pawl.hardware, page);
    await ship(randomBytes(2000));
    await shows(page.getByRole('alert'), 'appfs 7 is uploaded already, with other bytes');
  });

  it('ships firmware that is uploaded already, and shows a refusal beforehand', async () => {
    const { api, hardware } = pawl;
    await api.upload({ hardware, version: 'old' });
    await api.rollOut({ hardware, version: 'live' }, 100);
    await api.upload({ hardware, version: 'new' });
    const page = await openShip();
    await field(page, 'Branch').selectOption('stable');
    await field(page, 'Firmware').selectOption('old');
    await shows(page.getByRole('alert'), 'live');
    expect(await isOffered(page, 'Ship to stable')).toBe(false);

    await field(page, 'Firmware').selectOption('new');
    await field(page, 'Steps').fill('5, 100');
    await confirm(page, 'Ship to stable', 'would go to');
    await shows(panel(page, 'Plan'), '5% 100%');
  });

  it('steps and promotes a set as a whole', async () => {
    const { hardware } = pawl;
    const ids = await shipSet({ branch: 'testing', percent: 10 });
    const page = await pawl.open(`/rollouts?hardware=${hardware}`);
    await shows(main(page), `appfs 2 #${ids[1]} Set #${ids[0]} + #${ids[1]}`);
    await link(page, 'rootfs 2').click();
    await button(page, 'Expand').click();
    await confirm(page, 'Expand to 50%', /expands the whole set: rootfs 2 and appfs 2.*This sends/);
    await shows(panel(page, 'Activity'), 'Expanded to 50%');

    await button(page, 'Promote').click();
    await field(page, 'Branch').selectOption('stable');
    await field(page, 'Pace').selectOption('percent');
    await field(page, 'Percent').fill('100');
    await confirm(page, 'Promote to stable', /promotes the whole set.*would go to/);
    await shows(main(page), new RegExp(`^rootfs 2 Live.*${hardware} · stable`));
    await button(page, 'Pause').click();
    await confirm(page, 'Pause rollout', 'pauses the whole set');
    await visit(page, `/?hardware=${hardware}`);
    await shows(panel(page, 'Needs attention'), /^rootfs 2 with appfs 2 is paused[^#]*Open rollout \d+$/);
    expect((await list('rollout')).map(({ branch, percent, status }) => `${branch} ${percent} ${status}`)).toEqual([
      'stable 100 inactive',
      'stable 100 inactive',
      'testing 50 active',
      'testing 50 active',
    ]);
  });

  it('names the slot that stopped a set', async () => {
    const [, appfs] = await shipSet({ steps: '100' });
    await pawl.hearFrom(unitIds(3));
    for (const id of unitIds(3)) await pawl.failToBoot(id, '2');
    const page = await pawl.open(`/rollouts/${appfs}`);
    await shows(main(page), /^appfs 2 Stopped by the guard/);
    await shows(panel(page, 'Guard'), '100% failed in rootfs');
    await shows(panel(page, 'Activity'), 'failed in rootfs');
  });

  it('explains a device that is held for the rest of its set', async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom(['unit-00']);
    await shipSet({ percent: 100 });
    await api.ok('POST rollout/halt', { hardware, slot: 'appfs' });
    const page = await pawl.open(`/devices/${hardware}?id=unit-00`);
    await shows(panel(page, 'Why this version of rootfs'), /Held for the rest of its set.*can't have is appfs 2/);
  });

  it('protects a branch, where only a second person is offered to approve', async () => {
    const { api, hardware } = pawl;
    await pawl.hearFrom(['unit-00']);
    const page = await pawl.open(`/rollouts?hardware=${hardware}`);
    await button(page, 'Protect a branch').click();
    await field(page, 'Branch').selectOption('stable');
    await confirm(page, 'Protect branch');
    await shows(panel(page, 'Protected branches'), `stable ${hardware}`);
    const [id] = await shipSet({ steps: '100' });
    await shows(main(page), 'Needs approval');
    await visit(page, `/rollouts/${id}`);
    await shows(main(page), 'You created it, so another releaser');
    expect(await button(page, 'Approve').count()).toBe(0);

    const second = await pawl.open(`/?hardware=${hardware}`, {
      as: await api.as('grace', { role: 'releaser', hardware }),
    });
    await shows(panel(second, 'Needs attention'), 'rootfs 2 with appfs 2 needs approval');
    await link(second, `Open rollout ${id}`).click();
    await button(second, 'Approve').click();
    const digest = hash('sha256', 'image of 2');
    await confirm(
      second,
      'Approve rollout',
      new RegExp(`rootfs 2 .*${digest}.*appfs 2 .*${digest}.*Steps 100%.*can then start`),
    );
    await shows(main(second), 'Approved by grace');
    await answers(api, [hardware, 'unit-00', 'rootfs,appfs'], '2,2');
    await visit(second, `/devices/${hardware}?id=unit-00`);
    await shows(panel(second, 'Why this version of rootfs'), 'grace approved it');
    await visit(second, `/rollouts?hardware=${hardware}`);
    await shows(panel(second, 'Protected branches'), 'stable');
    expect(await panel(second, 'Protected branches').getByRole('button').count()).toBe(0);

    await visit(page, `/rollouts?hardware=${hardware}`);
    await button(page, `Unprotect: stable for ${hardware}`).click();
    await confirm(page, 'Unprotect branch');
    await shows(panel(page, 'Protected branches'), 'No branch is protected');
  });

  it('prunes only what it has shown, and then offers neither a download nor a rollout', async () => {
    const { api, hardware } = pawl;
    for (const version of ['1', '2']) await api.rollOut({ hardware, version }, 100);
    await api.upload({ hardware, version: '3' });
    const page = await pawl.open(`/firmware?hardware=${hardware}`);
    await button(page, 'Prune').click();
    await shows(dialog(page), 'Nothing can be pruned');
    await field(page, 'Keep').fill('1');
    await shows(dialog(page), /frees 10 B.*rootfs 1 10 B/);

    await api.upload({ hardware, version: '4' });
    await button(page, 'Prune 1 image').click();
    await shows(page.getByRole('alert'), 'Nothing was freed');
    await confirm(page, 'Prune 2 images', /rootfs 1 10 B rootfs 3 10 B/);
    expect((await list('firmware')).flatMap((one) => (one.pruned_at ? one.version : []))).toEqual(['3', '1']);
    await shows(page.getByRole('row', { name: /^rootfs 1/ }), 'Pruned');
    expect(await button(page, `Roll out: rootfs 1 for ${hardware}`).count()).toBe(0);
    await button(page, `Details: rootfs 1 for ${hardware}`).click();
    await shows(dialog(page), 'Image Pruned');
    expect(await link(page, 'Download').count()).toBe(0);
  });

  describe('with a receiver', () => {
    let receiver;
    beforeEach(async () => {
      const server = createServer(async (request, response) => {
        receiver.messages.push({ headers: request.headers, body: await text(request) });
        response.writeHead(receiver.status).end();
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      receiver = { server, status: 200, messages: [], origin: `http://127.0.0.1:${server.address().port}` };
    });
    afterEach(async () => {
      for (const { id } of await pawl.api.ok('GET webhook/list')) await pawl.api.ok('DELETE webhook/remove', { id });
      receiver.server.closeAllConnections();
      receiver.server.close();
    });

    it('adds a webhook, shows its secret once, tests it, shows its backlog and removes it', async () => {
      const { api, hardware } = pawl;
      const page = await pawl.open('/settings');
      await link(page, 'Webhooks').click();
      await button(page, 'Add webhook').click();
      await field(page, 'URL').fill(`${receiver.origin}/private-path`);
      await field(page, 'Events').fill('hlat');
      await button(dialog(page), 'Add webhook').click();
      await shows(page.getByRole('alert'), 'must be event types');
      await field(page, 'Events').fill('halt, rollout.paused');
      await button(dialog(page), 'Add webhook').click();
      const secret = await field(page, 'Secret').inputValue();
      await button(page, 'Done').click();
      const [{ id }] = await api.ok('GET webhook/list');

      await button(page, `Test: ${id}`).click();
      await button(page, 'Send test').click();
      await shows(dialog(page), 'Delivered, with status 200');
      const [{ body, headers }] = receiver.messages;
      expect(new Webhook(secret).verify(body, headers)).toEqual(JSON.parse(body));
      await button(page, 'Close').click();
      expect(await page.content()).not.toMatch(/whsec_|private-path/);

      receiver.status = 503;
      await api.ok('POST rollout/halt', { hardware });
      await shows(page.getByRole('table'), /halt, rollout.paused Failing 1 Not delivered.*503/);
      await button(page, `Remove: ${id}`).click();
      await confirm(page, 'Remove webhook', 'backlog of 1 event');
      await shows(main(page), 'No webhooks yet');
    });

    it.each([
      ['in light', { colorScheme: 'light' }],
      ['in dark, at phone width', { colorScheme: 'dark', viewport: { width: 360, height: 740 } }],
    ])('has no fault that axe finds, and fits the screen, %s', async (_, options) => {
      const { api, hardware } = pawl;
      receiver.status = 503;
      await api.ok('POST webhook/add', { format: 'slack' }, { json: { url: receiver.origin } });
      await api.ok('POST branch/protect', { branch: 'stable', hardware });
      for (const version of [`0+${'f'.repeat(126)}`, 'a', 'b', 'c']) await api.upload({ hardware, version });
      const [id] = await shipSet({}, await api.as('ada', { role: 'releaser', hardware }));
      const page = await pawl.open('/', options);
      async function fillShip() {
        await fillTwoSlots(page);
        await shows(dialog(page), 'would go to');
      }
      const views = [
        [`/?hardware=${hardware}`],
        [`/rollouts?hardware=${hardware}`, 'Ship', fillShip],
        [`/rollouts?hardware=${hardware}`, 'Protect a branch'],
        [`/rollouts/${id}`, 'Approve', () => shows(dialog(page), /appfs 2.*The branch has/)],
        [
          `/rollouts/${id}`,
          'Promote',
          () =>
            field(page, 'Branch')
              .selectOption('testing')
              .then(() => shows(dialog(page), 'would go to')),
        ],
        [`/firmware?hardware=${hardware}`, 'Prune', () => shows(dialog(page), 'This frees')],
        ['/settings/webhooks', 'Add webhook'],
      ];
      for (const [path, name, fill] of views) {
        await visit(page, path);
        await settled(page);
        expect([path, await faultsOf(page)]).toEqual([path, []]);
        if (!name) continue;
        await button(page, name).click();
        await fill?.();
        expect([name, await faultsOf(page)]).toEqual([name, []]);
        await page.keyboard.press('Escape');
      }
    });
  });
}
