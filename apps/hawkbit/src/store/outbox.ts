import type { TelemetryPublisher } from '@pawl/jetstream';
import { Loop } from '@pawl/runtime';
import { sql, type Kysely } from 'kysely';
import type { HawkbitTables } from './hawkbit.schema.ts';

const EVERY_MS = 2000;
const BATCH = 200;

/** Takes reports from Postgres to JetStream, at least once. Replicas may both send one, and it still counts once. */
export class Outbox {
  readonly deliveries = new Loop('hawkbit reports', EVERY_MS, (stopping) => this.deliver(stopping));

  constructor(
    private readonly db: Kysely<HawkbitTables>,
    private readonly telemetry: TelemetryPublisher,
  ) {}

  async size(): Promise<number> {
    const counting = this.db.selectFrom('outbox').select(sql<number>`count(*)`.as('count'));
    return (await counting.executeTakeFirstOrThrow()).count;
  }

  private async deliver(stopping: AbortSignal): Promise<void> {
    for (let count = BATCH; count === BATCH && !stopping.aborted;) {
      const rows = await this.db.selectFrom('outbox').selectAll().orderBy('id').limit(BATCH).execute();
      if (rows.length === 0) return;
      await this.telemetry.publish('devices.reported', { devices: rows.map(({ body }) => body) });
      const ids = rows.map(({ id }) => id);
      await this.db.deleteFrom('outbox').where('id', 'in', ids).execute();
      count = rows.length;
    }
  }
}
