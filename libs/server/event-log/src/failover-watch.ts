import pg from 'pg';

const SUSPECT_AFTER_MS = 5000;
/** It differs from server to server, and any user may ask for it, through a pooler too. */
const SERVER_ID = 'select extract(epoch from pg_postmaster_start_time())::text as id';

/**
 * Ends the connections to a server that another has replaced. A primary that loses its power or its network closes
 * none, so their queries would wait out their whole timeout, and hold the pool meanwhile.
 */
export class FailoverWatch {
  private readonly servers = new Map<pg.PoolClient, string>();
  private readonly alarms = new Map<pg.PoolClient, NodeJS.Timeout>();
  private isLooking = false;

  constructor(private readonly url: string) {}

  watch(pool: pg.Pool): void {
    pool.on('remove', (client) => this.servers.delete(client));
    pool.on('acquire', (client) =>
      this.alarms.set(client, setInterval(() => void this.look(), SUSPECT_AFTER_MS).unref()),
    );
    pool.on('release', (_, client) => {
      clearInterval(this.alarms.get(client));
      this.alarms.delete(client);
    });
  }

  /** Notes which server a new connection leads to. */
  async greet(client: pg.PoolClient): Promise<void> {
    if (this.servers.has(client)) return;
    try {
      this.servers.set(client, await serverOf(client));
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  /** A slow query looks just the same, so only a new connection can tell. */
  private async look(): Promise<void> {
    if (this.isLooking) return;
    this.isLooking = true;
    // A connection that is made later may lead to a still newer server.
    const earlier = [...this.servers];
    const current = await this.currentServer();
    this.isLooking = false;
    for (const [client, id] of earlier) {
      if (!current || id === current) continue;
      client.connection.stream.destroy(new Error('Connection terminated, since another Postgres has taken over'));
    }
  }

  private async currentServer(): Promise<string | undefined> {
    const limits = { connectionTimeoutMillis: SUSPECT_AFTER_MS, query_timeout: SUSPECT_AFTER_MS };
    const client = new pg.Client({ connectionString: this.url, application_name: 'pawl', ...limits });
    client.on('error', () => undefined);
    const id = await client
      .connect()
      .then(() => serverOf(client))
      .catch(() => undefined);
    void client.end();
    return id;
  }
}

async function serverOf(client: pg.ClientBase): Promise<string> {
  return String((await client.query<{ id: string }>(SERVER_ID)).rows[0]?.id);
}
