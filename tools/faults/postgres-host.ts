import { execFile } from 'node:child_process';
import { appendFileSync, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { LocalPostgres } from '@pawl/local-backends';
import { eventually, killWithChildren } from '@pawl/test-servers';
import pg from 'pg';

type Prepare = LocalPostgres['prepare'];

/** A Postgres that can crash, be copied, and be a standby. */
export class PostgresHost extends LocalPostgres {
  constructor(readonly diskFolder: string) {
    super(diskFolder);
  }

  get ports(): [number] {
    return [Number(new URL(this.url).port)];
  }

  async crash(): Promise<void> {
    killWithChildren(this.pid);
    await this.stop('SIGKILL');
  }

  /** It is stopped meanwhile. */
  async copyTo(folder: string): Promise<void> {
    await this.stop();
    // Postgres insists on its files' owner and modes.
    await promisify(execFile)('cp', ['-a', this.dataFolder, folder]);
    await this.start();
  }

  /** Starts as a streaming standby. */
  async follow(primary: PostgresHost): Promise<void> {
    mkdirSync(this.diskFolder, { recursive: true });
    await primary.copyTo(this.dataFolder);
    // It has the password.
    copyFileSync(join(primary.diskFolder, 'url'), join(this.diskFolder, 'url'));
    writeFileSync(join(this.dataFolder, 'standby.signal'), '');
    appendFileSync(join(this.dataFolder, 'postgresql.auto.conf'), `primary_conninfo = '${primary.url}'\n`);
    await this.start();
    await primary.until(`exists (select from pg_stat_replication where state = 'streaming')`);
  }

  async set(setting: string, value: string): Promise<void> {
    await this.query(`alter system set ${setting} = ${pg.escapeLiteral(value)}`);
    await this.query('select pg_reload_conf()');
  }

  until(condition: string): Promise<void> {
    return eventually(async () => {
      if (!(await this.query(`select where ${condition}`)).rowCount) throw new Error(`Postgres denies: ${condition}`);
    });
  }

  async query(text: string): Promise<pg.QueryResult> {
    const client = new pg.Client(this.url).on('error', () => undefined);
    await client.connect();
    return client.query(text).finally(() => client.end());
  }

  protected override async prepare(...args: Parameters<Prepare>): ReturnType<Prepare> {
    return {
      ...(await super.prepare(...args)),
      isReady: (log) => /ready to accept (read-only )?connections/.test(log),
    };
  }
}
