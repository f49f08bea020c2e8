import { button, confirm, link, refresh, shows, visit } from './console.fixture.ts';

export function outagesSuite(pawl) {
  it('repeats a command with its Idempotency-Key until it is answered, and never from another dialog', async () => {
    const { id } = await pawl.api.rollOut({ hardware: pawl.hardware, version: '1' }, 10);
    const page = await pawl.open(`/rollouts/${id}`);
    const refusal = { status: 403, json: { code: 'forbidden', detail: 'No grant covers this.' } };
    const fates = [{ status: 502 }, { status: 504 }, { status: 503 }, refusal];
    const keys = [];
    await page.route('**/v2/rollout/pause?*', (route) => {
      keys.push(route.request().headers()['idempotency-key']);
      return fates.length > 0 ? route.fulfill(fates.shift()) : route.continue();
    });
    async function failsWith(words) {
      await button(page, 'Pause rollout').click();
      await shows(page.getByRole('dialog'), words);
    }

    await button(page, 'Pause').click();
    await failsWith('status 502');
    await failsWith('status 504');
    await button(page, 'Cancel').click();
    await button(page, 'Pause').click();
    await failsWith('status 503');
    await failsWith('No grant');
    await confirm(page, 'Pause rollout');
    expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 2, 2, 4]);
    expect(keys).toEqual(keys.map(() => expect.stringMatching(/^[0-9a-f]{32}$/)));
  });

  it('says when it is loading, failing or out of date, and recovers', async () => {
    const page = await pawl.open('/rollouts/9999', { hasClock: true });
    const main = page.getByRole('main');
    const loading = page.getByRole('status', { name: 'Loading' });
    await shows(main, 'There is no such rollout');

    await pawl.api.upload({ hardware: pawl.hardware, version: 'kept' });
    const isList = (request) => request.url().includes('/v2/firmware/list?');
    let fate = Promise.withResolvers();
    await page.route('**/v2/firmware/list?*', async (route) => route[await fate.promise]());
    const hangs = async () => {
      fate = Promise.withResolvers();
      await Promise.all([page.waitForRequest(isList), refresh(page)]);
    };
    await link(page, 'Firmware').click();
    await loading.waitFor();
    fate.resolve('abort');
    await shows(page.getByRole('alert'), "Pawl can't be reached");

    // The error stays to be read while the console asks again by itself.
    await hangs();
    await button(page, 'Try again').click();
    await loading.waitFor();
    fate.resolve('continue');
    await shows(main, 'rootfs kept');

    await hangs();
    await page.clock.fastForward(10_000);
    await shows(main, /As of .* Pawl can't be reached.*rootfs kept/);
  });

  it("says what it doesn't know of a rollout, and finds it out by itself", async () => {
    const { api, hardware } = pawl;
    const { id } = await api.rollOut({ hardware, version: '1' }, 100);
    await api.rollOut({ hardware, version: '2' }, 100);
    await api.ok('POST rollout/halt', { hardware });
    await api.ok('POST rollout/halt', { hardware, slot: 'app' });
    const page = await pawl.open('/rollouts/9999', { hasClock: true });
    const main = page.getByRole('main');
    const failing = /rollout\/(halts\?hardware|list\?hardware)/;
    const fail = () => page.route(failing, (route) => route.fulfill({ status: 502 }));
    async function recover() {
      await page.unroute(failing);
      await refresh(page);
    }

    await fail();
    await visit(page, `/rollouts/${id}`);
    await shows(main, /A halt may not show here.*502.*may have superseded this one/);
    expect(await main.innerText()).not.toMatch(/Live|Expand\b/);
    // A rollout that may still decide for someone can always be paused.
    expect(await button(main, 'Pause').isEnabled()).toBe(true);
    await recover();
    await shows(main, /Superseded.*Updates are halted/);

    await visit(page, '/');
    await fail();
    await button(main.locator('.notice', { hasText: `halted for ${hardware}` }), 'Release halt').click();
    await shows(page.getByRole('dialog'), /This lets.*can't be listed/);
    expect(await button(page, 'Release').isDisabled()).toBe(true);
    await recover();
    await shows(page.getByRole('dialog'), `also releases the halts within it: app of ${hardware}`);
  });
}
