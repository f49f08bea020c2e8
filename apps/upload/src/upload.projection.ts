import type { ProjectionSpec } from '@pawl/event-log';
import type { LoggedEvent } from '@pawl/events';
import { sql, type Kysely } from 'kysely';

export interface UploadRow {
  id: string;
  position: number;
  hardware: string;
  slot: string;
  version: string;
  epoch: number;
  created_at: number;
  created_by: string;
  /** A completed upload waits for the catalog. A closed one stays, so that the sweeper knows its files. */
  status: 'open' | 'completed' | 'closed';
  /** Set while its firmware exists, and isn't pruned. */
  image_key: string | null;
}

export interface UploadTables {
  upload: UploadRow;
  upload_part: { upload_id: string; part: number; content_size: number; content_md5: string };
}

export const uploadProjection: ProjectionSpec<UploadTables> = {
  schema: 'pawl_upload',
  migrations: {
    '001-uploads': {
      async up(db) {
        await sql`
          create table pawl_upload.upload (
            id text primary key,
            position bigint not null,
            hardware text not null,
            slot text not null,
            version text not null,
            epoch integer not null,
            created_at bigint not null,
            created_by text not null,
            status text not null,
            image_key text
          );
          create index on pawl_upload.upload (position) where status <> 'closed';
          create table pawl_upload.upload_part (
            upload_id text not null references pawl_upload.upload,
            part integer not null,
            content_size bigint not null,
            content_md5 text not null,
            primary key (upload_id, part)
          );
        `.execute(db);
      },
    },
  },
  apply,
};

async function apply(db: Kysely<UploadTables>, { type, data, position, time, actor }: LoggedEvent): Promise<unknown> {
  const update = (id: string, changes: Partial<UploadRow>): Promise<unknown> =>
    db.updateTable('upload').set(changes).where('id', '=', id).execute();

  switch (type) {
    case 'upload.started': {
      const { upload_id: id, hardware, slot, version, epoch } = data;
      const created = { position, created_at: Date.parse(time), created_by: actor };
      return db
        .insertInto('upload')
        .values({ id, hardware, slot, version, epoch, ...created, status: 'open' })
        .execute();
    }
    case 'upload.part_added': {
      const { upload_id, part, content_size, content_md5 } = data;
      return db
        .insertInto('upload_part')
        .values({ upload_id, part, content_size, content_md5 })
        .onConflict((conflict) => conflict.columns(['upload_id', 'part']).doUpdateSet({ content_size, content_md5 }))
        .execute();
    }
    case 'upload.completed':
      return update(data.upload_id, { status: 'completed', image_key: data.image_key });
    case 'upload.deleted':
    case 'firmware.registered':
      await db.deleteFrom('upload_part').where('upload_id', '=', data.upload_id).execute();
      return update(data.upload_id, { status: 'closed' });
    case 'firmware.deleted':
    case 'firmware.pruned':
      return update(data.upload_id, { image_key: null });
    default:
      return undefined;
  }
}
