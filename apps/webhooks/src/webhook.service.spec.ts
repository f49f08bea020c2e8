import { LIMITS } from '@pawl/api';
import { describeWith, eventually, Sandbox } from '@pawl/test-servers';
import { useService } from '@pawl/test-servers/service';
import { sql } from 'kysely';
import { Webhook } from 'standardwebhooks';
import { webhooks } from './index.ts';
import { SECRET_PATH, startReceiver } from './receiver.fixture.ts';

describeWith(['postgres', 'nats'], 'webhooks', () => {
  const options = { allowedRanges: [], consoleUrl: undefined };
  const pawl = useService(webhooks(options));
  const sandbox = new Sandbox();
  let receiver;
  beforeEach(async () => {
    options.allowedRanges = ['127.0.0.1/32'];
    receiver = await startReceiver(sandbox);
  });
  afterEach(async () => {
    for (const { id } of await list()) await pawl.api.ok('DELETE webhook/remove', { id });
    await sandbox.close();
  });

  const list = () => pawl.api.ok('GET webhook/list');
  const tryAdd = (query, url = receiver.url) => pawl.api.send('POST webhook/add', query, { json: { url } });
  const add = (query = {}, url = receiver.url) => pawl.api.ok('POST webhook/add', query, { json: { url } });
  const halt = (reason) => ({ type: 'halt.declared', data: { hardware: pawl.hardware, reason } });
  const reasons = ({ requests }) => requests.map(({ json }) => json.data.reason);
  const listed = (...expected) => eventually(async () => expect(await list()).toMatchObject(expected));
  const storedIds = async () =>
    (await sql`select id from pawl_webhooks.endpoint`.execute(pawl.log.db)).rows.map(({ id }) => id);

  it('delivers the events from its adding on, in order, signed as Standard Webhooks says', async () => {
    await pawl.given(halt('before'));
    const { secret } = await add();
    const events = await pawl.given(...Array.from({ length: 120 }, (_, n) => halt(`kök ${n}`)));

    const requests = await receiver.got(120);
    expect(requests.map(({ body, headers }) => new Webhook(secret).verify(body, headers))).toEqual(events);
    expect(requests[0]).toMatchObject({
      path: SECRET_PATH,
      headers: { 'webhook-id': events[0].id, 'content-type': 'application/cloudevents+json' },
    });
    await listed({ status: 'active', backlog: 0, last_result: { delivered: true, status: 200 } });
  });

  it('sends only the types that it names, and Slack by default only the news', async () => {
    const slack = await startReceiver(sandbox);
    await add({ types: 'halt.released,device' });
    await add({ format: 'slack' }, slack.url);
    const { hardware } = pawl;
    await pawl.given(
      { type: 'device.blocked', data: { hardware, deviceid: 'a' } },
      halt('Smoke'),
      { type: 'login.ended', data: { login_id: '0'.repeat(16), user: 'ada' } },
      { type: 'halt.released', data: { hardware } },
    );

    expect((await receiver.got(2)).map(({ json }) => json.type)).toEqual(['device.blocked', 'halt.released']);
    expect((await slack.got(2)).map(({ json }) => json.text)).toEqual([
      `ada halted updates (hardware ${hardware}): Smoke`,
      `ada released the halt on updates (hardware ${hardware}).`,
    ]);
  });

  it('retries an event under the same id, and lets no later one pass it', async () => {
    receiver.answer = (response) => (receiver.requests.length === 1 ? response.destroy() : response.end());
    await add();
    const [first, second] = await pawl.given(halt('1'), halt('2'));

    const ids = (await receiver.got(3)).map(({ headers }) => headers['webhook-id']);
    expect(ids).toEqual([first.id, first.id, second.id]);
  });

  it('waits as long as a 429 asks and shows the backlog, until a test succeeds', async () => {
    receiver.answer = (response) => response.writeHead(429, { 'retry-after': '1800' }).end();
    const { id, secret } = await add({ types: 'halt' });
    await pawl.given(halt('1'), { type: 'branch.created', data: { branch: 'unwanted' } }, halt('2'));

    await listed({ status: 'failing', backlog: 2, last_result: { delivered: false, status: 429 } });
    const [{ retry_at, last_result }] = await list();
    expect(retry_at).toBeGreaterThanOrEqual(last_result.at + 1_800_000);

    receiver.answer = (response) => response.writeHead(204).end();
    expect(await pawl.api.ok('POST webhook/test', { id })).toMatchObject({ delivered: true, status: 204 });
    await listed({ status: 'active', backlog: 0 });
    const { body, headers } = receiver.requests[1];
    expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: 'webhook.test', actor: 'admin' });
    expect(reasons(receiver)).toEqual(['1', undefined, '1', '2']);
  });

  it('is not held up by more silent receivers than Postgres has connections', async () => {
    const silent = await startReceiver(sandbox);
    silent.answer = () => undefined;
    for (let n = 0; n < 12; n++) await add({ types: 'halt' }, silent.url);
    await add({ types: 'halt' });
    await pawl.given(halt('1'));
    await silent.got(12);
    await pawl.given(halt('2'));

    await receiver.got(2);
    expect([reasons(receiver), new Set(reasons(silent))]).toEqual([['1', '2'], new Set(['1'])]);
  });

  it('follows no redirect', async () => {
    const elsewhere = await startReceiver(sandbox);
    receiver.answer = (response) => response.writeHead(307, { location: elsewhere.url }).end();
    const { id } = await add();

    const result = await pawl.api.ok('POST webhook/test', { id });
    expect(result).toMatchObject({ delivered: false, error: expect.stringMatching('redirects are not followed') });
    expect(elsewhere.requests).toEqual([]);
  });

  it('shows neither the path nor the secret again, even if the receiver repeats them', async () => {
    const { id, secret } = await add({}, receiver.url.replace('//', '//ada:hush-hush@'));
    receiver.answer = (response) => response.writeHead(404, SECRET_PATH).end(`Cannot POST ${SECRET_PATH}`);
    await pawl.given(halt('1'));
    await listed({ origin: receiver.origin, status: 'failing' });

    const shown = [await list(), await pawl.api.ok('POST webhook/test', { id }), await pawl.log.stream('webhooks')];
    for (const hidden of ['hush', secret]) expect(JSON.stringify(shown)).not.toContain(hidden);
    expect(receiver.requests[0].headers.authorization).toBe(`Basic ${btoa('ada:hush-hush')}`);
  });

  it.each(['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]'])(
    'refuses %s unless its range is listed',
    async (host) => {
      options.allowedRanges = [];
      const { status, body } = await tryAdd({}, receiver.url.replace('127.0.0.1', host));
      expect([status, body.code]).toEqual([400, 'address-refused']);
      expect(body.detail).toMatch(/a loopback address.*PAWL_WEBHOOK_ALLOW/);
      expect([await list(), await storedIds()]).toEqual([[], []]);
    },
  );

  it('checks the address again at each delivery', async () => {
    await add();
    options.allowedRanges = [];
    await pawl.given(halt('1'));

    await listed({ status: 'failing', last_result: { error: expect.stringMatching('a loopback address') } });
    expect(receiver.requests).toEqual([]);
  });

  it.each([
    [{ types: 'halt,rollout.pausd' }, (url) => url, /"types" must be event types/],
    [{ format: 'xml' }, (url) => url, /one of: cloudevents, slack/],
    [{}, (url) => url.replace('http', 'ftp'), /begins with https/],
    [{}, (url) => url.replace('http://', ''), /begins with https/],
    [{}, (url) => url.replace('//', '//a:100%@'), /%25/],
    [{}, (url) => url + 'x'.repeat(2048), /at most 2048/],
  ])('refuses bad input %#, and does not repeat the URL', async (query, spoil, cause) => {
    const { status, body } = await tryAdd(query, spoil(receiver.url));
    expect([status, body.detail]).toEqual([400, expect.stringMatching(cause)]);
    expect(body.detail).not.toContain('hush');
    expect(await list()).toEqual([]);
  });

  it('keeps to the limit in a race, and stores nothing for those that it refuses', async () => {
    for (let n = 0; n < LIMITS.webhooks - 1; n++) await add({ types: 'halt' });
    const answers = await Promise.all([1, 2, 3].map(() => tryAdd({ types: 'halt' })));

    expect(answers.filter(({ body }) => body.code === 'too-many-webhooks')).toHaveLength(2);
    expect(await storedIds()).toHaveLength(LIMITS.webhooks);
  });

  it('forgets the secrets of one that is removed, even if only the log heard of it', async () => {
    const [one, other] = [await add({ types: 'halt' }), await add({ types: 'halt' })];
    await pawl.api.ok('DELETE webhook/remove', { id: one.id });
    expect(await storedIds()).toEqual([other.id]);
    await pawl.given({ type: 'webhook.removed', data: { webhook_id: other.id } }, halt('1'));

    await eventually(async () => expect(await storedIds()).toEqual([]));
    expect(receiver.requests).toEqual([]);
    for (const call of ['DELETE webhook/remove', 'POST webhook/test'])
      expect((await pawl.api.send(call, { id: one.id })).body.code).toBe('webhook-not-found');
  });

  it('sends nothing for an add that never reached the log, and forgets it in time', async () => {
    await sql`insert into pawl_webhooks.endpoint (id, url, secret, created_at)
      values ('orphan', ${receiver.url}, 'whsec_', now() - interval '2 hours')`.execute(pawl.log.db);
    await pawl.given(halt('1'));

    await eventually(async () => expect(await storedIds()).toEqual([]));
    expect(receiver.requests).toEqual([]);
  });

  it('calls one lost if only the log knows it, as after an import', async () => {
    const id = 'f'.repeat(16);
    await pawl.given({ type: 'webhook.added', data: { webhook_id: id, origin: receiver.origin, format: 'slack' } });

    expect(await list()).toMatchObject([{ id, status: 'lost', backlog: 0 }]);
    expect((await pawl.api.send('POST webhook/test', { id })).body.detail).toMatch('Remove it, and add it again');
  });
});
