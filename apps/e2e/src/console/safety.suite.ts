import { once } from 'node:events';
import { createServer } from 'node:http';
import { button, link, panel, settled, shows, visit } from './console.fixture.ts';

export function safetySuite(pawl) {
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
      // Promote depends on the list of branches, which is kept once it has come.
      const branches = page.waitForResponse('**/branch/list?*');
      await visit(page, `/rollouts/${stable.id}`);
      await (await branches).finished();
      const offered = [];
      for (const [path, text] of Object.entries(views)) {
        await visit(page, path);
        await shows(page.getByRole('main'), text);
        const names = await page.getByRole('main').getByRole('button').allInnerTexts();
        offered.push([...new Set(names)].filter((name) => name !== 'Details').join());
      }
      return offered;
    }

    expect(await offeredTo('viewer')).toEqual(['', '', '', '', '', '']);
    expect(await offeredTo('tester', { role: 'releaser', branch: 'testing' }, { role: 'uploader' })).toEqual([
      'Halt',
      'New rollout,Ship',
      'Promote',
      'Plan,Expand,Pause,Halt',
      'Prune,Upload firmware,Discard,Resume,Delete,Roll out',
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
    await link(panel(page, 'Devices'), id).click();
    await shows(panel(page, 'Timeline'), detail);
    await showsAsText(`${id} is on stable`, version);
    const views = { '/': [version, detail], '/firmware': [version], '/devices': [id], '/history': [version, detail] };
    for (const [path, texts] of Object.entries(views)) {
      await visit(page, `${path}?hardware=${hardware}`);
      await showsAsText(...texts);
    }

    const backwards = { hardware, deviceid: 'a\u2069\u202Eb' };
    await api.ok('POST branch/add_device', { ...backwards, branch: 'testing' });
    await visit(page, `/devices/${hardware}?id=${encodeURIComponent(backwards.deviceid)}`);
    await shows(main, /^a<U\+2069><U\+202E>b .*a<U\+2069><U\+202E>b is on testing/);
    await visit(page, `/history?hardware=${hardware}&type=branch`);
    await shows(main, 'a<U+2069><U+202E>b moved to testing');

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
}
