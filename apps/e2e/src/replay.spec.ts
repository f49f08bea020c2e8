import { rmSync } from 'node:fs';
import { TargetIndex } from '@pawl/rules';
import { Client, describeWith, eventually, Sandbox } from '@pawl/test-servers';
import * as fc from 'fast-check';
import { sql } from 'kysely';
import { openLog } from './pawl.fixture.ts';

const SCHEMAS = ['pawl_upload', 'pawl_catalog', 'pawl_planner'];
const DEVICES = ['007', 'kök-1', 'unit*7', 'd'];

const command = fc.record({
  verb: fc.constantFrom(
    ...['release', 'release', 'release', 'upload', 'stage', 'drop-upload', 'drop-firmware', 'create'],
    ...['expand', 'expand', 'expand', 'pause', 'resume', 'assign', 'unassign'],
  ),
  hardware: fc.constantFrom('one', 'one', 'two'),
  branch: fc.constantFrom('stable', 'testing'),
  deviceid: fc.constantFrom(...DEVICES),
  percent: fc.constantFrom(10, 50, 100, 100),
  back: fc.nat(2),
  stone: fc.nat(5),
});

/** Refusals are part of the test: they must leave no trace. */
async function run(api, { verb, hardware, branch, deviceid, percent, back, stone }, turn) {
  const release = { hardware, slot: 'rootfs', version: `v${turn}` };
  const pick = async (path) => (await api.ok(`GET ${path}`, { hardware, results: 3 }))[back];
  const existing = async () => ({ ...release, version: (await pick('firmware/list'))?.version ?? 'none' });
  const rollout = async () => ({ rollout_id: (await pick('rollout/history'))?.id ?? 0 });
  const create = (firmware) => api.send('POST rollout/create', { ...firmware, branch, stepping_stone: stone === 0 });
  const commands = {
    release: () => api.upload({ ...release, epoch: turn >> 5 }).then(() => create(release)),
    upload: () => api.upload(release).then(() => ({ status: 200 })),
    stage: () => api.stage(release, ['a', 'b']).then(() => ({ status: 200 })),
    'drop-upload': async () =>
      api.send('DELETE firmware/upload/delete', { id: (await pick('firmware/upload/list'))?.id ?? 'none' }),
    'drop-firmware': async () => api.send('DELETE firmware/delete', await existing()),
    create: async () => create(await existing()),
    expand: async () => api.send('POST rollout/expand', { ...(await rollout()), percent }),
    pause: async () => api.send('POST rollout/pause', await rollout()),
    resume: async () => api.send('POST rollout/resume', await rollout()),
    assign: () => api.send('POST branch/add_device', { hardware, deviceid, branch }),
    unassign: () => api.send('DELETE branch/remove_device', { hardware, deviceid }),
  };
  expect([200, 400, 404, 424]).toContain((await commands[verb]()).status);
}

async function tables(api, log) {
  // Reading brings each service's tables to the head of the log.
  for (const path of ['firmware/upload/list', 'firmware/list', 'rollout/history'])
    await api.ok(`GET ${path}`, { hardware: 'one' });
  const names = await sql`
    select table_schema || '.' || table_name as name from information_schema.tables
    where table_schema = any(${SCHEMAS}) and table_name not like '%migration%'`.execute(log.db);
  const contents = {};
  for (const { name } of names.rows) {
    const { rows } = await sql`select to_jsonb(t)::text as row from ${sql.table(name)} t order by 1`.execute(log.db);
    contents[name] = rows.map(({ row }) => row);
  }
  return contents;
}

/** The edge must answer as a fresh fold of the log does. */
async function expectEdgeToFollow(api, log) {
  const index = new TargetIndex();
  for (const event of await log.after(0, 10_000)) index.apply(event);
  for (const hardware of ['one', 'two']) {
    for (const deviceid of DEVICES) {
      const { outcome, firmware } = index.resolve(hardware, deviceid, 'rootfs');
      await eventually(async () => {
        const { status, body } = await api.poll(hardware, deviceid);
        expect([status, body?.slots?.[0].version]).toEqual([
          { offer: 200, hold: 204, unknown: 404 }[outcome],
          firmware?.version,
        ]);
      });
    }
  }
}

describeWith(['postgres', 'nats'], 'replaying the log', () => {
  const sandbox = new Sandbox();
  afterEach(() => sandbox.close());

  it.each([1, 2, 3])('rebuilds every projection as it was live, after random commands with seed %d', async (seed) => {
    const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
    const server = await sandbox.serve([], { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url });
    const [api, log] = [new Client(server), await openLog(sandbox, postgres.url)];
    for (const hardware of ['one', 'two']) await api.ok('POST hardware/create', { hardware });
    const commands = await fc.sample(command, { seed, numRuns: 120, unbiased: true });
    for (const [turn, next] of commands.entries()) await run(api, next, turn);

    // A plan that is not due in this test, and a halt, so that their tables have rows too.
    const { id: rollout_id } = await api.rollOut({ hardware: 'two', slot: 'planned', version: '1' }, 0);
    await api.ok('POST rollout/plan', { rollout_id, start_at: Date.now() + 86_400_000 });
    await api.ok('POST rollout/halt', { hardware: 'two', branch: 'testing' });

    await expectEdgeToFollow(api, log);
    const [live, head] = [await tables(api, log), await log.head()];
    expect(Object.entries(live).filter(([, rows]) => rows.length === 0)).toEqual([]);

    // Nothing is left but the log: the handlers, too, see every event again.
    await server.program.stop();
    await nats.stop();
    rmSync(`${nats.folder}/jetstream`, { recursive: true });
    await sql.raw(`drop schema ${SCHEMAS.join()} cascade; delete from pawl_log.consumer`).execute(log.db);
    await nats.start();
    await sandbox.serve([], server.env);

    await eventually(async () => {
      const { rows } = await sql`select position from pawl_log.consumer`.execute(log.db);
      expect(rows).toEqual(Array(3).fill({ position: head.position }));
    });
    expect([await tables(api, log), await log.head()]).toEqual([live, head]);
    await expectEdgeToFollow(api, log);
  });
});
