import { storedFirmware, type StoredFirmware } from '@pawl/api';
import type { ProjectionSpec } from '@pawl/event-log';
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

async function apply(db: Kysely<CatalogTables>, event: LoggedEvent): Promise<unknown> {
  switch (event.type) {
    case 'hardware.created': {
      const { data, time, actor } = event;
      const row = { ...data, attrs: JSON.stringify(data.attrs), created_at: Date.parse(time), created_by: actor };
      return db.insertInto('hardware').values(row).execute();
    }
    case 'hardware.manifests_required': {
      const { hardware, vendor = null, keys } = event.data;
      const manifest_keys = keys.map(({ key_id }) => key_id);
      return db.updateTable('hardware').set({ manifest_keys, vendor }).where('hardware', '=', hardware).execute();
    }
    case 'firmware.manifest_attached': {
      const { version_seq, manifest_sha256, signed_by } = event.data;
      const signature = { manifest_sha256, signed_by };
      return db.updateTable('firmware').set({ signature }).where('version_seq', '=', version_seq).execute();
    }
    case 'firmware.registered':
      return db.insertInto('firmware').values(storedFirmware(event)).execute();
    case 'firmware.pruned': {
      const pruned_at = Date.parse(event.time);
      return db.updateTable('firmware').set({ pruned_at }).where('version_seq', '=', event.data.version_seq).execute();
    }
    case 'firmware.deleted':
      return db.deleteFrom('firmware').where('version_seq', '=', event.data.version_seq).execute();
    default:
      return undefined;
  }
}
