import { Bulk, ofType, type ProjectionSpec } from '@pawl/event-log';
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

/** An upload only ever moves forward, so its events can be taken kind by kind. */
async function apply(db: Kysely<UploadTables>, events: LoggedEvent[]): Promise<void> {
  const bulk = new Bulk(db, uploadProjection.schema);
  const started = ofType(events, 'upload.started').map(
    ({ data: { upload_id: id, ...release }, position, time, actor }) => ({
      ...{ id, ...release, position },
      ...{ created_at: Date.parse(time), created_by: actor, status: 'open' },
    }),
  );
  await bulk.insert('upload', started);

  const closed = new Set(ofType(events, 'upload.deleted', 'firmware.registered').map(({ data }) => data.upload_id));
  const parts = ofType(events, 'upload.part_added')
    .filter(({ data }) => !closed.has(data.upload_id))
    .map(({ data: { upload_id, part, content_size, content_md5 } }) => ({
      upload_id,
      part,
      content_size,
      content_md5,
    }));
  await bulk.insert('upload_part', parts, ['upload_id', 'part']);
  await bulk.delete(
    'upload_part',
    Array.from(closed, (upload_id) => ({ upload_id })),
  );

  const completed = ofType(events, 'upload.completed');
  const freed = ofType(events, 'firmware.deleted', 'firmware.pruned');
  await bulk.update(
    'upload',
    'id',
    completed.map(({ data }) => ({ id: data.upload_id, status: 'completed', image_key: data.image_key })),
  );
  await bulk.update(
    'upload',
    'id',
    Array.from(closed, (id) => ({ id, status: 'closed' })),
  );
  await bulk.update(
    'upload',
    'id',
    freed.map(({ data }) => ({ id: data.upload_id, image_key: null })),
  );
}
