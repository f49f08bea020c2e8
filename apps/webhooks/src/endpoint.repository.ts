import { randomUUID } from 'node:crypto';
import { sql, type Kysely, type RawBuilder, type Selectable } from 'kysely';
import { TIMEOUT_MS } from './delivery/post.ts';
import type { WebhookTables } from './webhook.schema.ts';

/** It outlasts one attempt, and each attempt renews it. It is a row and not a lock, so it holds no connection. */
const LEASE_MS = 2 * TIMEOUT_MS;

export type Endpoint = Selectable<WebhookTables['endpoint']>;
export type Progress = Partial<Pick<Endpoint, 'position' | 'failures' | 'last_result'>>;

/** Every time here is the database's, so the clocks of replicas needn't agree. */
export class EndpointRepository {
  constructor(private readonly db: Kysely<WebhookTables>) {}

  async add(endpoint: Pick<Endpoint, 'id' | 'url' | 'secret'>): Promise<void> {
    await this.db.insertInto('endpoint').values(endpoint).execute();
  }

  async remove(id: string): Promise<void> {
    await this.db.deleteFrom('endpoint').where('id', '=', id).execute();
  }

  async removeIfOlder(id: string, ageMs: number): Promise<void> {
    await this.db.deleteFrom('endpoint').where('id', '=', id).where('created_at', '<', fromNow(-ageMs)).execute();
  }

  async byId(): Promise<Map<string, Endpoint>> {
    const rows = await this.db.selectFrom('endpoint').selectAll().execute();
    return new Map(rows.map((row) => [row.id, row]));
  }

  due(): Promise<Pick<Endpoint, 'id' | 'position'>[]> {
    return this.db.selectFrom('endpoint').select(['id', 'position']).where('due_at', '<=', fromNow(0)).execute();
  }

  /** Gives nothing if another replica was first. */
  lease(id: string): Promise<Endpoint | undefined> {
    return this.db
      .updateTable('endpoint')
      .set({ lease: randomUUID(), due_at: fromNow(LEASE_MS) })
      .where('id', '=', id)
      .where('due_at', '<=', fromNow(0))
      .returningAll()
      .executeTakeFirst();
  }

  /** False if the lease is another's by now, or the webhook is removed. */
  renew(leased: Endpoint, progress: Progress): Promise<boolean> {
    return this.save(leased, progress, LEASE_MS);
  }

  async release(leased: Endpoint, progress: Progress = {}, waitMs = 0): Promise<void> {
    await this.save(leased, { ...progress, lease: null }, waitMs);
  }

  /** Ends its wait after a failure. */
  async retryNow(id: string): Promise<void> {
    const waiting = this.db.updateTable('endpoint').where('id', '=', id).where('lease', 'is', null);
    await waiting.set({ due_at: fromNow(0) }).execute();
  }

  private async save({ id, lease }: Endpoint, changes: Partial<Endpoint>, dueInMs: number): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable('endpoint')
      .set({ ...changes, due_at: fromNow(dueInMs) })
      .where('id', '=', id)
      .where('lease', '=', lease)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }
}

function fromNow(milliseconds: number): RawBuilder<Date> {
  return sql`now() + make_interval(secs => ${milliseconds / 1000})`;
}
