import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EventLog, lockingTransaction, LOCKS } from '@pawl/event-log';
import type { Mark } from '@pawl/events';
import { LogCopy } from '@pawl/jetstream';
import { eventually, PAWL, Program } from '@pawl/test-servers';
import { sql } from 'kysely';
import { now, type Restore } from './history.ts';
import type { PostgresHost } from './postgres-host.ts';
import { cutOff, unharmed, type Injections, type Scene } from './scene.ts';

export async function restorePostgres(scene: Scene): Promise<void> {
  const { postgres } = scene.deployment.backends;
  const backup = join(postgres.diskFolder, 'backup');
  await postgres.copyTo(backup);
  await loseEvents(scene, {
    leave: () => postgres.crash(),
    async comeBack() {
      rmSync(postgres.dataFolder, { recursive: true, maxRetries: 10 });
      renameSync(backup, postgres.dataFolder);
      await postgres.start();
    },
  });
}

/**
 * A writer has the log's lock, and is lost halfway through a long statement, so Postgres doesn't count it as idle. No
 * service can be caught at that moment, so the run is the writer, through the same library.
 */
export async function loseWriter(scene: Scene): Promise<void> {
  const { backends, network } = scene.deployment;
  const log = await EventLog.open(backends.postgres.url);
  const writing = lockingTransaction(log.db, async (db) => {
    const { rows } = await sql<{ port: number }>`select inet_client_port() as port`.execute(db);
    await network.loseAfter(Number(rows[0]?.port), 100_000);
    await sql`select pg_advisory_xact_lock(${LOCKS.append})`.execute(db);
    await sql`select length(${'x'.repeat(1_000_000)})`.execute(db);
  });
  void writing.catch(() => undefined).finally(() => log.close());
  await backends.postgres.until(`exists (select from pg_stat_activity where query like 'select length(%')`);
  await unharmed(scene)();
}

/** The primary goes silent for good, so no service is told that its connections are dead. */
export const FAILOVERS: Injections = {
  async 'fail over to a synchronous standby'(scene) {
    const [primary, standby] = await withStandby(scene);
    await primary.set('synchronous_standby_names', '*');
    await primary.until(`exists (select from pg_stat_replication where sync_state = 'sync')`);
    await scene.load.provePawlWorks();
    await scene.deployment.network.lose(...primary.ports);
    await cutOff(scene)();
    await promote(scene, standby);
  },

  async 'fail over to a standby that lags'(scene) {
    const [primary, standby] = await withStandby(scene);
    await standby.set('primary_conninfo', '');
    await standby.until('not exists (select from pg_stat_wal_receiver)');
    await loseEvents(scene, {
      leave: () => scene.deployment.network.lose(...primary.ports),
      comeBack: () => promote(scene, standby),
    });
  },
};

async function withStandby({ deployment }: Scene): Promise<[PostgresHost, PostgresHost]> {
  const [primary, standby] = [deployment.backends.postgres, await deployment.newPostgres()];
  await standby.follow(primary);
  return [primary, standby];
}

async function promote({ deployment }: Scene, standby: PostgresHost): Promise<void> {
  await standby.query('select pg_promote()');
  await deployment.network.move(Number(new URL(String(deployment.env.PAWL_DATABASE_URL)).port), ...standby.ports);
  deployment.backends.postgres = standby;
}

/** The one kind of fault that needs a hand. Every service runs on all through it, which is the hardest case. */
async function loseEvents(
  { deployment, load, history }: Scene,
  database: Record<'leave' | 'comeBack', () => Promise<void>>,
): Promise<void> {
  const head = (): Promise<Mark> => eventually(() => load.api.ok<Mark>('GET log/head'));
  await load.provePawlWorks();

  // What JetStream has not heard of is lost for good, so that nothing may be acknowledged at that moment.
  const restore: Restore = await load.withoutCommands(async () => {
    const { position } = await head();
    await eventually(async () => {
      if (Number((await new LogCopy(deployment.backends.bus).state())?.last_seq) !== position)
        throw new Error('The relay is behind.');
    });
    await database.leave();
    const from = now();
    await database.comeBack();
    return { from, until: Infinity, position: (await head()).position };
  });
  history.restores.push(restore);

  await eventually(() => {
    const isTold = history.commands.some(({ attempts }) =>
      attempts.some(({ sentAt, code }) => sentAt > restore.from && code === 'log-behind'),
    );
    if (!isTold) throw new Error('No command was refused after the restore.');
  });
  // By now, an edge that has not noticed has run out of proof.
  await sleep(Math.max(0, restore.from + history.maxStalenessMs - now()));
  await load.edgesHold();

  restore.until = now();
  await eventually(async () => {
    const recover = new Program([...PAWL, 'log', 'recover'], deployment.env);
    if ((await recover.exited) !== 0) throw new Error(`"pawl log recover" failed: ${recover.output}`);
  });
  restore.recoveredAt = now();
}
