import pg from 'pg';
import { FailoverWatch } from './failover-watch.ts';
import { isReadOnly } from './outages.ts';

/**
 * A pool that starts afresh when Postgres refuses a write as read-only. After a failover its connections may lead to
 * the old primary for good, while a new one finds the new.
 */
export class Connections {
  private readonly pool: pg.Pool;
  private readonly failovers: FailoverWatch;
  private trusted = new WeakSet<pg.PoolClient>();

  constructor(url: string, overrides: pg.PoolConfig = {}) {
    const types = new pg.TypeOverrides();
    // Positions, sizes and times all stay below 2^53, so they are exact as numbers.
    types.setTypeParser(pg.types.builtins.INT8, Number);
    this.pool = new pg.Pool({
      connectionString: url,
      application_name: 'pawl',
      connectionTimeoutMillis: 10_000,
      query_timeout: 60_000,
      keepAlive: true,
      // The system's own is two hours, and a migration has no other limit.
      keepAliveInitialDelayMillis: 10_000,
      pipeline: true,
      types,
      ...overrides,
    });
    this.pool.on('connect', (client) => this.watch(client));
    this.pool.on('error', () => undefined);
    this.failovers = new FailoverWatch(url);
    this.failovers.watch(this.pool);
  }

  async connect(): Promise<pg.PoolClient> {
    for (;;) {
      const client = await this.pool.connect();
      await this.failovers.greet(client);
      if (this.trusted.has(client)) return client;
      client.release(true);
    }
  }

  end(): Promise<void> {
    return this.pool.end();
  }

  private watch(client: pg.PoolClient): void {
    this.trusted.add(client);
    // A lost connection fails its query. Without a listener here and on the pool, it would end the process as well.
    client.on('error', () => undefined);
    client.connection.on('errorMessage', (error) => {
      if (!isReadOnly(error)) return;
      this.trusted = new WeakSet();
      // Before the rollback: a pooler closes its own connection too if a client leaves in mid-transaction.
      void client.end();
    });
  }
}
