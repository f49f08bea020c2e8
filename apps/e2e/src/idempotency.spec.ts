import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { decodeProtobuf, encodeProtobuf, PROTOBUF, routes, takesKey } from '@pawl/api';
import { signFirmware } from '@pawl/suit';
import { Client, describeWith, eventually, md5, Sandbox, SshKeyPair } from '@pawl/test-servers';
import { PgBouncer } from '@pawl/test-servers/pgbouncer';
import { sql } from 'kysely';
import { expectProblem, openLog } from './pawl.fixture.ts';

const keyed = (key = randomUUID(), extras = {}) => ({
  ...extras,
  headers: { ...extras.headers, 'idempotency-key': key },
});

/** Links are made anew, and a token is shown once. */
const lasting = (body) =>
  JSON.parse(
    JSON.stringify(body, (name, value) => (['download_url', 'token', 'secret'].includes(name) ? undefined : value)),
  );

describeWith(['postgres', 'nats', 'pgbouncer'], 'Idempotency-Key, on two replicas behind PgBouncer', () => {
  const sandbox = new Sandbox();
  let env, log, one, other, hardware;
  let count = 0;

  beforeAll(async () => {
    const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
    const pooler = await sandbox.adopt(new PgBouncer(sandbox.path('pgbouncer'), postgres.url)).start();
    env = { PAWL_DATABASE_URL: pooler.url, PAWL_NATS_URL: nats.url, PAWL_WEBHOOK_ALLOW: '127.0.0.1' };
    one = new Client(await sandbox.serve([], env));
    other = new Client(await sandbox.serve([], env));
    log = await openLog(sandbox, postgres.url);
  });
  beforeEach(() => one.ok('POST hardware/create', { hardware: (hardware = `board-${++count}`) }));
  afterAll(() => sandbox.close());

  const run = (text) => sql.raw(text).execute(log.db);
  const forgetAnswers = () => run('update pawl_idempotency.command set answer = null');
  const statusOf = async (rollout_id) => (await one.ok('GET rollout/list', { hardware, rollout_id }))[0].status;

  it('answers the repeat of every command alike, whether or not the first answer was stored', async () => {
    const [walked, expected, got] = [new Set(), {}, {}];
    async function thrice(name, query = {}, extras = {}) {
      walked.add(name);
      const call = `${routes[name].methods[0]} ${routes[name].path.replace('/v2/', '')}`;
      const request = [call, query, keyed(undefined, extras)];
      const first = await one.send(...request);
      expect([name, first.status, first.headers.get('idempotent-replayed')]).toEqual([
        name,
        routes[name].status ?? 200,
        null,
      ]);
      const head = await log.head();
      // A sign-in code and a webhook's test are made anew.
      const gist = ({ status, body }) => [
        status,
        ['createSignInCode', 'testWebhook'].includes(name) ? Object.keys(body) : lasting(body),
      ];
      for (const answer of ['stored', 'lost']) {
        if (answer === 'lost') await forgetAnswers();
        const repeat = await other.send(...request);
        expected[`${name}, ${answer}`] = [...gist(first), 'true', head];
        got[`${name}, ${answer}`] = [...gist(repeat), repeat.headers.get('idempotent-replayed'), await log.head()];
      }
      return first.body;
    }

    const [release, device] = [
      { hardware, slot: 'rootfs', version: '1' },
      { hardware, deviceid: 'd' },
    ];
    await thrice('createHardware', { hardware: 'walked' }, { json: { soc: 'x' } });
    await thrice('createBranch', { branch: 'walked' });
    await thrice('deleteUpload', { id: (await thrice('startUpload', release)).id });
    const { id } = await thrice('startUpload', release);
    const part = await thrice('addPart', { id, part: 1 }, { body: 'x', headers: { 'content-md5': md5('x') } });
    const firmware = await thrice('finishUpload', { id }, { json: [part] });
    const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const pem = publicKey.export({ type: 'spki', format: 'pem' });
    await thrice('requireManifests', { hardware, vendor: 'example.com' }, { json: [pem] });
    const { content_size: size, content_sha256: sha256, version_seq: sequence } = firmware;
    const claims = { ...release, vendor: 'example.com', epoch: 0, size, sha256, sequence };
    await thrice('attachManifest', release, { body: await signFirmware(claims, privateKey) });

    const { id: rollout_id } = await thrice('createRollout', { ...release, branch: 'stable' });
    await thrice('protectBranch', { hardware, branch: 'stable' });
    const approver = await one.as('approver', { role: 'releaser' });
    await thrice('approveRollout', { rollout_id }, { headers: { authorization: `Bearer ${approver.token}` } });
    await thrice('unprotectBranch', { hardware, branch: 'stable' });
    await thrice('planRollout', { rollout_id, start_at: Date.UTC(3000, 0) });
    await thrice('cancelPlan', { rollout_id });
    await thrice('expandRollout', { rollout_id, percent: 10 });
    for (const name of ['pauseRollout', 'resumeRollout']) await thrice(name, { rollout_id });
    for (const name of ['declareHalt', 'releaseHalts']) await thrice(name, { hardware });
    await one.upload({ ...release, version: '2' });
    await thrice('ship', { hardware, branch: 'testing', firmware: 'rootfs/1', percent: 10, only: 'a=b' });
    await thrice('widenRollout', { rollout_id: rollout_id + 1, only: '' });
    await thrice('promoteRollout', { rollout_id, to: 'walked', percent: 10 });
    await one.upload({ ...release, version: 'unused' });
    await thrice('pruneFirmware', { hardware, keep: 1 });
    await thrice('deleteFirmware', { ...release, version: '2' });

    await thrice('addDevice', { ...device, branch: 'walked' });
    await thrice('addDevices', { hardware, branch: 'walked' }, { json: ['d', 'e'] });
    for (const name of ['removeDevice', 'deviceKey', 'blockDevice', 'unblockDevice']) await thrice(name, device);
    for (const name of ['resetDevice', 'decommissionDevice']) await thrice(name, device);
    await thrice('revokeEnrolment', { id: (await thrice('createEnrolment', { hardware, name: 'factory' })).id });
    const [{ key_id }] = await thrice('rotateFleetKey');
    await thrice('retireFleetKey', { key_id });

    await thrice('grantRole', { user: 'walker', role: 'viewer' });
    await thrice('revokeRoles', { user: 'walker' });
    await thrice('revokeToken', { id: (await thrice('createToken', { user: 'walker' })).id });
    const json = { public_key: new SshKeyPair(sandbox.path('ssh', 'id')).publicKey };
    await thrice('removeSshKey', {
      fingerprint: (await thrice('addSshKey', { user: 'walker' }, { json })).fingerprint,
    });
    for (const name of ['createSignInCode', 'logout']) await thrice(name);
    const hook = await thrice('addWebhook', { types: 'fleet_key' }, { json: { url: one.server.storageUrl } });
    await thrice('testWebhook', { id: hook.id });
    await thrice('removeWebhook', { id: hook.id });
    await thrice('enableHawkbit', { hardware, tenant: 'walked' });
    await thrice('importHawkbit', { hardware }, { json: [{ deviceid: 'imported', token: 'its-token' }] });
    await thrice('setGatewayToken', { tenant: 'walked' }, { json: {} });
    await thrice('revokeGatewayToken', { tenant: 'walked' });
    await thrice('disableHawkbit', { hardware });
    await thrice('rebuildProjection', { projection: 'catalog' });

    expect(got).toEqual(expected);
    // An import needs an empty log, and has its own test.
    const left = Object.keys(routes).filter((name) => takesKey(routes[name]) && !walked.has(name));
    expect(left).toEqual(['importLog']);
  });

  it('makes one change for repeats that race', async () => {
    const request = ['PUT firmware/upload/start', { hardware, slot: 'rootfs', version: '1' }, keyed()];
    const { position } = await log.head();
    const answers = await Promise.all([one, other, one, other, one, other].map((api) => api.ok(...request)));
    expect(answers).toEqual(Array(6).fill(answers[0]));
    expect(await log.after(position, 10)).toMatchObject([{ data: { upload_id: answers[0].id } }]);
  });

  it('neither appends twice nor refuses after a kill between the commit and the answer', async () => {
    const request = ['POST hardware/create', { hardware: 'doomed' }, keyed()];
    const doomed = new Client(await sandbox.serve(['catalog'], env));
    // The handler reads the catalog's tables for its answer, so this lock holds it just after the commit.
    await log.db.transaction().execute(async (db) => {
      await sql`select from pawl_catalog.projected for update`.execute(db);
      const answer = doomed.send(...request).catch(() => 'lost');
      await eventually(async () => expect((await log.newest('hardware.created')).data.hardware).toBe('doomed'));
      await doomed.server.program.stop('SIGKILL');
      expect(await answer).toBe('lost');
    });
    const head = await log.head();
    expect(await other.ok(...request)).toMatchObject({ hardware: 'doomed', created_by: 'admin' });
    expect(await log.head()).toEqual(head);
  });

  it('keeps the late repeat of a needless resume from undoing a pause', async () => {
    const { id: rollout_id } = await one.rollOut({ hardware, version: '1' }, 10);
    const resume = ['POST rollout/resume', { rollout_id }, keyed()];
    const first = await one.ok(...resume);
    await one.ok('POST rollout/pause', { rollout_id });
    const repeat = await other.ok(...resume);
    expect(lasting(repeat)).toEqual(lasting(first));
    expect(await (await fetch(repeat.firmware.download_url)).text()).toBe('image of 1');
    await forgetAnswers();
    await other.ok(...resume);
    expect(await statusOf(rollout_id)).toBe('inactive');
  });

  it('refuses the key for another request, but not for another user, order or encoding', async () => {
    const key = randomUUID();
    const send = (api, query, extras) => api.send('POST branch/add_devices', query, keyed(key, extras));
    const query = { hardware, branch: 'testing' };
    const first = await send(one, query, { json: ['a'] });
    for (const refused of [
      await send(other, query, { json: ['b'] }),
      await send(other, { ...query, branch: 'stable' }, { json: ['a'] }),
      await other.send('POST rollout/halt', query, keyed(key)),
    ]) {
      expectProblem(refused, 422, 'idempotency-key-reused', key);
    }

    const { body, response } = routes.addDevices;
    const headers = { 'content-type': PROTOBUF, accept: PROTOBUF };
    const repeat = await send(
      other,
      { branch: 'testing', hardware },
      { body: encodeProtobuf(body.proto, ['a']), headers },
    );
    expect(decodeProtobuf(response.proto, repeat.bytes)).toMatchObject({ ...first.body, changed: 1 });
    const bob = await one.as('bob', { role: 'releaser' });
    expect((await send(bob, query, { json: ['a'] })).body).toMatchObject({ changed: 0 });
  });

  it('knows a part by its MD5', async () => {
    const { id } = await one.stage({ hardware, version: '1' }, []);
    const send = (body) =>
      one.send(
        'PUT firmware/upload/add_part',
        { id, part: 1 },
        keyed(id, { body, headers: { 'content-md5': md5(body) } }),
      );
    const large = Buffer.alloc(8 * 2 ** 20);
    expect((await send(large)).body).toEqual((await send(large)).body);
    expectProblem(await send(large.fill(1)), 422, 'idempotency-key-reused');
  });

  it('checks the permission of a repeat', async () => {
    const eve = await one.as('eve', { role: 'releaser' });
    const halt = ['POST rollout/halt', { hardware }, keyed()];
    await eve.ok(...halt);
    await one.ok('POST access/revoke', { user: 'eve' });
    expectProblem(await eve.send(...halt), 403, 'forbidden');
  });

  it('forgets a refusal', async () => {
    const halt = ['POST rollout/halt', { hardware: 'not-yet' }, keyed()];
    expectProblem(await one.send(...halt), 400, 'unknown-hardware');
    await one.ok('POST hardware/create', { hardware: 'not-yet' });
    expect(await other.ok(...halt)).toHaveLength(1);
  });

  it('stores no secret', async () => {
    const create = ['POST access/token/create', { user: 'ci' }, keyed()];
    const { token, ...rest } = await one.ok(...create);
    expect(await other.ok(...create)).toEqual(rest);
    const { key } = await one.ok('POST device/key', { hardware, deviceid: 'd' }, keyed());
    const { code } = await one.ok('POST auth/link', {}, keyed());
    const { id, parts } = await one.stage({ hardware, version: '1' }, ['x']);
    const { download_url } = await one.ok('POST firmware/upload/finish', { id }, keyed(undefined, { json: parts }));

    const stored = (await run('select answer from pawl_idempotency.command')).rows.map(({ answer }) => answer).join();
    expect(stored).toContain(rest.id);
    for (const secret of [token, key, code, download_url]) expect(stored).not.toContain(secret);
  });

  it('takes a pause while keys cannot be stored, and other commands once they can', async () => {
    const { id: rollout_id } = await one.rollOut({ hardware, version: '1' }, 10);
    const resume = ['POST rollout/resume', { rollout_id }, keyed()];
    await run(`
      create function fail() returns trigger language plpgsql as $$ begin raise disk_full; end $$;
      create trigger fail before insert on pawl_idempotency.command execute function fail()`);
    try {
      await one.ok('POST rollout/pause', { rollout_id }, keyed());
      expectProblem(await one.send(...resume), 503, 'unavailable');
      expect(await statusOf(rollout_id)).toBe('inactive');
    } finally {
      await run('drop function fail cascade');
    }
    expect(await other.ok(...resume)).toMatchObject({ status: 'active' });
  });

  it.each(['', 'two words', 'é', 'k'.repeat(256)])('refuses a bad key, and states the limit (%#)', async (key) => {
    const answer = await one.send('POST rollout/halt', { hardware }, keyed(key));
    expectProblem(answer, 400, 'bad-header', /Idempotency-Key must be 1 to 255 /);
  });

  it('imports a log once, and knows it by its bytes', async () => {
    const { bytes } = await one.send('GET log/export');
    const head = await one.ok('GET log/head');
    const empty = await sandbox.postgres();
    const moved = new Client(
      await sandbox.serve(['fleet'], { PAWL_DATABASE_URL: empty.url, PAWL_NATS_URL: (await sandbox.nats()).url }),
    );
    const { db } = await openLog(sandbox, empty.url);
    const send = (body) => moved.send('POST log/import', {}, keyed('move', { body }));
    const shorter = bytes.subarray(0, bytes.indexOf('\n') + 1);
    expect((await send(bytes)).body).toEqual(head);
    for (const answer of [sql`answer`, null]) {
      await sql`update pawl_idempotency.command set answer = ${answer}`.execute(db);
      expectProblem(await send(shorter), 422, 'idempotency-key-reused');
      expect((await send(bytes)).body).toEqual(head);
    }
  });
});
