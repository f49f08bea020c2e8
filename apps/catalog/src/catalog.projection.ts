import { storedFirmware, type StoredFirmware } from '@pawl/api';
import { Bulk, ofType, type ProjectionSpec } from '@pawl/event-log';
import type { LoggedEvent } from '@pawl/events';
import { sql, type Generated, type JSONColumnType, type Kysely } from 'kysely';

export interface CatalogTables {
  hardware: {
    hardware: string;
    attrs: JSONColumnType<Record<string, unknown>>;
    manifest_keys: Generated<string[]>;
    vendor: string | null;
    created_at: number;
    created_by: string;
  };
  firmware: Omit<StoredFirmware, 'pruned_at'> & {
    signature: Pick<StoredFirmware, 'manifest_sha256' | 'signed_by'> | null;
    pruned_at: number | null;
  };
}

export const catalogProjection: ProjectionSpec<CatalogTables> = {
  schema: 'pawl_catalog',
  migrations: {
    '001-catalog': {
      async up(db) {
        await sql`
          create table pawl_catalog.hardware (
            hardware text collate "C" primary key,
            attrs jsonb not null,
            created_at bigint not null,
            created_by text not null
          );
          create table pawl_catalog.firmware (
            version_seq bigint primary key,
            id text not null,
            hardware text not null,
            slot text not null,
            version text not null,
            epoch integer not null,
            content_size bigint not null,
            content_md5 text not null,
            content_sha256 text not null,
            image_key text not null,
            created_at bigint not null,
            created_by text not null,
            unique (hardware, slot, version)
          );
        `.execute(db);
      },
    },
    '002-manifests': {
      async up(db) {
        await sql`
          alter table pawl_catalog.hardware add manifest_keys text[] not null default '{}', add vendor text;
          alter table pawl_catalog.firmware add signature jsonb;
        `.execute(db);
      },
    },
    '003-pruning': {
      onlyAdds: true,
      async up(db) {
        await sql`alter table pawl_catalog.firmware add pruned_at bigint`.execute(db);
      },
    },
  },
  apply,
};

async function apply(db: Kysely<CatalogTables>, events: LoggedEvent[]): Promise<void> {
  const bulk = new Bulk(db, catalogProjection.schema);
  const created = ofType(events, 'hardware.created');
  await bulk.insert(
    'hardware',
    created.map(({ data, time, actor }) => ({ ...data, created_at: Date.parse(time), created_by: actor })),
  );
  for (const { data } of ofType(events, 'hardware.manifests_required')) {
    const demand = { manifest_keys: data.keys.map(({ key_id }) => key_id), vendor: data.vendor ?? null };
    await db.updateTable('hardware').set(demand).where('hardware', '=', data.hardware).execute();
  }

  // The deletions go first, since a version may be uploaded again.
  const deleted = new Set(ofType(events, 'firmware.deleted').map(({ data }) => data.version_seq));
  await bulk.delete(
    'firmware',
    Array.from(deleted, (version_seq) => ({ version_seq })),
  );
  const registered = ofType(events, 'firmware.registered').filter(({ data }) => !deleted.has(data.version_seq));
  await bulk.insert('firmware', registered.map(storedFirmware));

  const signed = ofType(events, 'firmware.manifest_attached').map(
    ({ data: { version_seq, manifest_sha256, signed_by } }) => ({
      version_seq,
      signature: { manifest_sha256, signed_by },
    }),
  );
  await bulk.update('firmware', 'version_seq', signed);
  const pruned = ofType(events, 'firmware.pruned');
  await bulk.update(
    'firmware',
    'version_seq',
    pruned.map(({ data, time }) => ({ version_seq: data.version_seq, pruned_at: Date.parse(time) })),
  );
}
