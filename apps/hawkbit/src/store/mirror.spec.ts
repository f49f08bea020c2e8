import { EventLog } from '@pawl/event-log';
import { eventually, Sandbox } from '@pawl/test-servers';
import { sql } from 'kysely';
import { DeviceRepository } from './device.repository.ts';
import { openHawkbitDatabase } from './hawkbit.schema.ts';
import { Mirror } from './mirror.ts';

const sandbox = new Sandbox();
let db, devices, mirror;

beforeAll(async () => {
  const log = await EventLog.open((await sandbox.postgres()).url);
  sandbox.adopt({ stop: () => log.close() });
  db = await openHawkbitDatabase(log);
  devices = new DeviceRepository(db);
  mirror = new Mirror(db, () => true);
  sandbox.adopt(mirror.syncs.start());
});
afterAll(() => sandbox.close());

const row = (deviceid, token_digest) => ({ deviceid, token_digest, imported_version: null });
const shows = (hardware, deviceid, digest) =>
  eventually(() => expect(mirror.get({ hardware, deviceid })?.digest).toBe(digest));

it('reads a change of more rows than a page', async () => {
  await devices.import(
    'many',
    Array.from({ length: 4500 }, (_, n) => row(String(n), 'x')),
  );
  await eventually(() => expect(mirror.size).toBe(4500));
});

it('misses no change that commits after a later one', async () => {
  await db.transaction().execute(async (slow) => {
    await new DeviceRepository(slow).import('board', [row('slow', 'a')]);
    await devices.import('board', [row('quick', 'b')]);
    await shows('board', 'quick', 'b');
  });
  await shows('board', 'slow', 'a');
});

it('keeps a newer row from one that arrives late', async () => {
  await devices.import('board', [row('one', 'old')]);
  const old = await devices.find({ hardware: 'board', deviceid: 'one' });
  await devices.import('board', [row('one', 'new')]);
  await shows('board', 'one', 'new');
  mirror.learn(old);
  expect(mirror.get(old).digest).toBe('new');
});

it('starts over on a restored table, whose transaction ids mean nothing here', async () => {
  await sql`
    alter table pawl_hawkbit.device rename to gone;
    create table pawl_hawkbit.device (like pawl_hawkbit.gone including all);
    insert into pawl_hawkbit.device (hardware, deviceid, born, changed, token_digest) values ('board', 'one', 0, '999999999', 'restored')
  `.execute(db);
  await shows('board', 'one', 'restored');
  expect(mirror.size).toBe(1);
});
