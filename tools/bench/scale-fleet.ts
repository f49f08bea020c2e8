import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LocalPostgres } from '@pawl/local-backends';
import { FleetKey } from '@pawl/protocol';
import { bucketOf } from '@pawl/rules';
import { Client, type Env, type Sandbox } from '@pawl/test-servers';
import pg from 'pg';
import { hardware, idOf } from './known-fleet.ts';

const SECRET = '5ca1e'.repeat(8);
export const FLEET_KEY = new FleetKey(SECRET);
/** Every device took the first rollout. The second is at `PERCENT`, and half of those that it reaches have begun. */
export const [PAST_ROLLOUT, ROLLOUT, PERCENT] = [1, 2, 10];

const POSTGRES_SETTINGS = { shared_buffers: '4GB', max_wal_size: '3GB', wal_compression: 'lz4' };
/** Only while the tables are filled. */
const HASTE = { fsync: 'off', full_page_writes: 'off', autovacuum: 'off', maintenance_work_mem: '1GB' };

const [REGIONS, REVISIONS] = [
  ['eu', 'us', 'apac'],
  ['a', 'b', 'c', 'd'],
];
const KINDS = REGIONS.length * REVISIONS.length;
/** `idOf(n)`. */
const ID = `lpad(to_hex(n::bigint * 2654435761 % 4294967296), 8, '0')`;

export function labelsOf(index: number): Record<string, string> {
  return { region: String(REGIONS[index % REGIONS.length]), rev: String(REVISIONS[index % REVISIONS.length]) };
}

/** Starts a Postgres in `folder`, and fills it unless an earlier run has. It gives the settings of a Pawl on it. */
export async function largeFleet(sandbox: Sandbox, folder: string, devices: number): Promise<Env> {
  const postgres = await sandbox.adopt(new LocalPostgres(join(folder, 'postgres'))).start();
  const env = {
    PAWL_DATA_DIR: join(folder, 'data'),
    PAWL_DATABASE_URL: postgres.url,
    PAWL_NATS_URL: (await sandbox.nats()).url,
    PAWL_FLEET_KEY: SECRET,
  };
  const filled = join(folder, `filled-with-${devices}`);
  if (existsSync(filled)) return env;

  const api = new Client(await sandbox.serve([], env));
  await api.ok('POST hardware/create', { hardware });
  await api.rollOut({ hardware, version: '1' }, 100);
  const { seed } = await api.rollOut({ hardware, version: '2' }, PERCENT);
  await api.ok('POST rollout/plan', { rollout_id: ROLLOUT, steps: `${PERCENT},100`, soak_ms: 7 * 86_400_000 });
  await api.server.program.stop();

  const db = new pg.Client(postgres.url);
  await db.connect();
  sandbox.adopt({ stop: () => db.end() });
  await configure(db, HASTE);
  await withoutIndexes(db, () => fill(db, devices, seed));
  await db.query('vacuum analyze');
  await db.query('alter system reset all');
  await configure(db, POSTGRES_SETTINGS);
  await db.query('checkpoint');
  await db.end();
  await postgres.stop();
  await postgres.start();
  writeFileSync(filled, '');
  return env;
}

async function configure(db: pg.Client, settings: Record<string, string>): Promise<void> {
  for (const [name, value] of Object.entries(settings)) await db.query(`alter system set ${name} = '${value}'`);
  await db.query('select pg_reload_conf()');
}

async function withoutIndexes(db: pg.Client, work: () => Promise<void>): Promise<void> {
  const { rows } = await db.query<{ drop: string; create: string }>(`
    select coalesce('alter table ' || conrelid::regclass || ' drop constraint ' || conname,
        'drop index ' || indexrelid::regclass) as drop,
      coalesce('alter table ' || conrelid::regclass || ' add constraint ' || conname || ' ' || pg_get_constraintdef(oid),
        pg_get_indexdef(indexrelid)) as create
    from pg_index left join pg_constraint on conindid = indexrelid
    where indrelid in ('pawl_fleet.device'::regclass, 'pawl_fleet.rollout_attempt'::regclass)`);
  for (const { drop } of rows) await db.query(drop);
  await work();
  for (const { create } of rows) await db.query(create);
}

/** A row for each version and set of labels, which the devices copy. */
function kinds(at: number): object[] {
  return ['1', '2', 'rare'].flatMap((version) =>
    Array.from({ length: KINDS }, (_, kind) => {
      const labels = labelsOf(kind);
      const stated = Object.entries(labels).map(([key, value]) => `${key}=${value}`);
      const report = { seq: 5, version, state: 'UPDATED', instance: 'a', at };
      const record = {
        ...{ last_seen: at, instance: 'a', key_id: FLEET_KEY.id, labels },
        condition: { unhealthy_since: null, crashes: 0 },
        slots: { rootfs: { installed: version, installed_at: at, flips: 0, report } },
      };
      const slices = [kind % REGIONS.length, REGIONS.length + (kind % REVISIONS.length), PLACES.length - 1];
      return { version, kind, record, tags: [...stated, `runs ${version}`, `key ${FLEET_KEY.id}`], slices };
    }),
  );
}

const PLACES = [...REGIONS.map((one) => `region=${one}`), ...REVISIONS.map((one) => `rev=${one}`), 'pawl/version=1'];

async function fill(db: pg.Client, devices: number, seed: string): Promise<void> {
  const at = Date.now();
  const begun: number[] = [];
  for (let index = 0; index < devices / 2; index++) if (bucketOf(idOf(index), seed) < PERCENT) begun.push(index);
  await db.query(`
    set search_path = pawl_fleet;
    set work_mem = '256MB';
    create temporary table kind as select * from json_to_recordset('${JSON.stringify(kinds(at))}')
      as kind(version text, kind int, record jsonb, tags text[], slices smallint[]);
    create temporary table begun as select n, case
        when n % 200 = 0 then 'failed' when n % 7 = 1 then 'downloading' when n % 7 = 2 then 'in_trial' else 'updated'
      end as stage from unnest('{${begun.join()}}'::int[]) n;
    analyze kind, begun;
    create temporary view member as
      select n, case when stage = 'updated' then '2' when n % 5000 = 1 then 'rare' else '1' end as version
      from (select generate_series(0, ${devices - 1}) as n) numbers left join begun using (n);

    insert into device (hardware, deviceid, record, tags)
      select '${hardware}', ${ID}, record, tags from member join kind on (kind.version, kind) = (member.version, n % ${KINDS});
    insert into version_count select '${hardware}', 'rootfs', version, count(*) from member group by version;

    insert into rollout_attempt (rollout_id, deviceid, stage, reason, detail, instance, seq, heard_at)
      select ${PAST_ROLLOUT}, ${ID}, 'updated', '', '', 'a', 5, ${at} from (select generate_series(0, ${devices - 1}) as n) numbers;
    insert into stage_count values (${PAST_ROLLOUT}, 'updated', '', ${devices});
    with attempts as (
      insert into rollout_attempt
          (rollout_id, deviceid, stage, reason, detail, instance, seq, heard_at, slices, sliced_as, offered_at)
        select ${ROLLOUT}, ${ID}, stage, case stage when 'failed' then 'BOOT_FAILED' else '' end, '', 'a', 6, ${at},
          slices, stage, ${at}
        from begun join kind on (version, kind) = ('1', n % ${KINDS})
        returning stage, reason, slices
    ), stages as (
      insert into stage_count select ${ROLLOUT}, stage, reason, count(*) from attempts group by stage, reason
    )
    insert into slice_count select ${ROLLOUT}, place, stage, count(*) from attempts, unnest(slices) place group by place, stage;
    insert into slice_book values (${ROLLOUT}, '{${PLACES.join()}}', '{}');
    insert into heard values ('${hardware}', ${at - 86_400_000}, ${at});`);
}
