import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectBus } from '@pawl/jetstream';
import { Client, describeWith, eventually, request, Sandbox } from '@pawl/test-servers';
import { sql } from 'kysely';
import { expectProblem, openLog, runCli } from './pawl.fixture.ts';

const newClaim = () => randomBytes(16).toString('hex');

describeWith(['postgres', 'nats'], 'enrolment, on two replicas', () => {
  const sandbox = new Sandbox();
  let env, one, other, api, log, hardware;
  let count = 0;

  beforeAll(async () => {
    const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
    env = { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url };
    one = await sandbox.serve([], env);
    other = await sandbox.serve(['updater-edge', 'access'], { ...env, PAWL_DEVICE_AUTH: 'off' });
    [api, log] = [new Client(one), await openLog(sandbox, postgres.url)];
  });
  beforeEach(() => api.ok('POST hardware/create', { hardware: (hardware = `board-${++count}`) }));
  afterAll(() => sandbox.close());

  const cli = async (line) => (await runCli(one.env, `${line} --hardware ${hardware}`)).json;
  const enrol = (token, deviceid, claim = newClaim(), server = one) =>
    request(`${server.updaterUrl}/firmware/1.x/enrol?${new URLSearchParams({ hardware, deviceid })}`, {
      method: 'POST',
      body: JSON.stringify({ token, claim }),
    });

  /** A claim for another hardware shows that an edge has heard of the token, and uses nothing up. */
  async function known(created) {
    const body = JSON.stringify({ token: created.token, claim: newClaim() });
    for (const { updaterUrl } of [one, other]) {
      const url = `${updaterUrl}/firmware/1.x/enrol?hardware=elsewhere&deviceid=d`;
      await eventually(async () =>
        expectProblem(await request(url, { method: 'POST', body }), 401, 'bad-enrolment-token', /another hardware/),
      );
    }
    return created;
  }
  const create = async (more) => known(await api.ok('POST enrolment/create', { hardware, name: 'line', ...more }));

  it("trades a token for the id's key, once, with no secret in the log, the table or on the bus", async () => {
    const bus = await connectBus(env.PAWL_NATS_URL);
    sandbox.adopt({ stop: () => bus.close() });
    const traffic = [];
    const tap = bus.subscribe('>', { callback: (_, message) => traffic.push(message.string()) });
    await bus.flush();

    const { id, token } = await known(await cli('enrolment create --name line --expires 30d --max 5'));
    const [claim, { key }] = [newClaim(), await api.ok('POST device/key', { hardware, deviceid: 'a' })];
    expect(await enrol(token, 'a', claim)).toMatchObject({ status: 200, body: { key } });
    expect(await enrol(token, 'a', claim, other)).toMatchObject({ status: 200, body: { key } });
    expectProblem(await enrol(token, 'a'), 409, 'device-claimed', /Another device/);
    const list = await cli('enrolment list');
    expect(list).toMatchObject([{ id, status: 'active', claims: 1, max: 5 }]);

    await tap.drain();
    expect(traffic.join()).toContain('"isRepeat":true');
    const { rows } = await sql`select * from pawl_enrolment.claim`.execute(log.db);
    const seen = JSON.stringify([traffic, rows, list, await log.after(0, 1000)]);
    for (const secret of [token, claim, key]) expect(seen).not.toContain(secret.slice(-32));
  });

  it('says why a token is refused, and still lets its devices repeat', async () => {
    const [revoked, expired, claim] = [await create(), await create({ lifetime_ms: 1 }), newClaim()];
    const first = await enrol(revoked.token, 'a', claim);
    expect(await cli(`enrolment revoke ${revoked.token}`)).toMatchObject({ status: 'revoked', claims: 1 });
    await sleep(2);

    expectProblem(await enrol(revoked.token, 'b'), 401, 'bad-enrolment-token', /revoked/);
    expectProblem(await enrol(expired.token, 'b'), 401, 'bad-enrolment-token', /expired/);
    expectProblem(await enrol('guess', 'a', claim), 401, 'bad-enrolment-token', /not one of/);
    expect(await enrol(revoked.token, 'a', claim)).toMatchObject({ status: 200, body: first.body });
    expectProblem(await api.send('POST enrolment/revoke', { id: '0'.repeat(16) }), 404, 'enrolment-not-found');
    expectProblem(await enrol(revoked.token, 'b', 'short'), 400, 'bad-body', /hex digits/);
    expectProblem(await enrol('x'.repeat(2000), 'b'), 413, 'body-too-large');
    expectProblem(await enrol(revoked.token, ''), 400, 'bad-parameter', /deviceid/);
  });

  it('keeps to --max, and to one device for an id, in a race', async () => {
    const race = async (act) => {
      const answers = await Promise.all(Array.from({ length: 12 }, (_, n) => act(n, n % 2 ? one : other)));
      return answers.map(({ status }) => status).sort();
    };
    const [three, any, single, claim] = [
      await create({ max: 3 }),
      await create(),
      await create({ max: 1 }),
      newClaim(),
    ];
    expect(await race((n, edge) => enrol(three.token, `d${n}`, newClaim(), edge))).toEqual(
      Array(12).fill(401).fill(200, 0, 3),
    );
    expect(await race((_, edge) => enrol(any.token, 'wanted', newClaim(), edge))).toEqual(
      Array(12).fill(409).fill(200, 0, 1),
    );
    expect(await race((_, edge) => enrol(single.token, 'eager', claim, edge))).toEqual(Array(12).fill(200));
    expectProblem(await enrol(three.token, 'late'), 401, 'bad-enrolment-token', /used up/);
    expect((await api.ok('GET enrolment/list', { hardware })).map(({ claims }) => claims)).toEqual([3, 1, 1]);
  });

  it('spends none of the quota on wrong tokens', async () => {
    const { token } = await create();
    for (let n = 0; n < 150; n++) expect((await enrol(`${token}${n}`, 'a')).status).toBe(401);
    expect((await enrol(token, 'a')).status).toBe(200);
  });

  it('keeps an id that the fleet has heard until a reset, which lets one claim in', async () => {
    const [{ token }, claim, device] = [await create(), newClaim(), { hardware, deviceid: 'by-hand' }];
    await api.poll(hardware, 'by-hand');
    await eventually(async () => expect(await api.ok('GET fleet/devices', device)).toHaveLength(1));
    expectProblem(await enrol(token, 'by-hand'), 409, 'device-claimed', /already heard/);

    await cli('device reset --device-id by-hand');
    expect((await enrol(token, 'by-hand', claim)).body).toEqual(await api.ok('POST device/key', device));
    expectProblem(await enrol(token, 'by-hand'), 409, 'device-claimed');

    await api.ok('POST device/reset', device);
    expect((await enrol(token, 'by-hand')).status).toBe(200);
    expectProblem(await enrol(token, 'by-hand', claim), 409, 'device-claimed');
  });

  it('blocks and forgets a decommissioned device, and frees its id once that is unblocked', async () => {
    const [{ token }, claim, device] = [await create(), newClaim(), { hardware, deviceid: 'old' }];
    await enrol(token, 'old', claim);
    await api.poll(hardware, 'old');
    await eventually(async () => expect(await api.ok('GET fleet/devices', device)).toHaveLength(1));

    await cli('device decommission --device-id old');
    expectProblem(await enrol(token, 'old', claim), 403, 'device-blocked');
    await eventually(async () => expect(await api.ok('GET fleet/devices', device)).toEqual([]));
    const claims = sql`select from pawl_enrolment.claim where hardware = ${hardware}`;
    await eventually(async () => expect((await claims.execute(log.db)).rows).toEqual([]));

    await api.ok('POST device/unblock', device);
    await eventually(async () => expect((await enrol(token, 'old')).status).toBe(200));
  });

  it('repeats the first key after a rotation, and none after its retirement', async () => {
    const [{ token }, claim] = [await create(), newClaim()];
    const { body } = await enrol(token, 'a', claim);
    const [{ key_id }, next] = await api.ok('POST device/fleet_key/rotate', {});
    expect((await enrol(token, 'a', claim)).body).toEqual(body);
    expect((await enrol(token, 'b', claim, other)).body.key).toContain(`${next.key_id}:`);
    await api.ok('POST device/fleet_key/retire', { key_id });
    expectProblem(await enrol(token, 'a', claim), 409, 'device-claimed', /retired/);
  });

  it("takes no new claim while the fleet service can't be asked", async () => {
    const [{ token }, claim] = [await create(), newClaim()];
    await enrol(token, 'a', claim);
    await one.program.stop();
    const refused = await enrol(token, 'b', claim, other);
    expectProblem(refused, 503, 'unavailable');
    expect(refused.headers.get('retry-after')).toBe('2');
    await eventually(async () => expect((await enrol(token, 'a', claim, other)).status).toBe(200));
  });
});
