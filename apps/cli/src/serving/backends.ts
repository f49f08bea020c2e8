import { join } from 'node:path';
import { Logger } from '@nestjs/common';
import { Loop } from '@pawl/background';
import { EmbeddedNats, EmbeddedPostgres, lockFolder, type EmbeddedServer } from '@pawl/embedded';
import { errorCode } from '@pawl/errors';
import { EventLog, isDatabaseOutage } from '@pawl/event-log';
import { connectBus, type Bus } from '@pawl/jetstream';
import type { DataFolder, Settings } from '@pawl/settings';
import pRetry from 'p-retry';

/** Servers that start together with Pawl get a moment. A wrong address still fails soon. */
const PATIENCE = { retries: 12, factor: 1, minTimeout: 500, maxRetryTime: 10_000 };

/** Connects to Postgres and NATS, and first starts each one that the settings don't name. */
export class Backends {
  private isLocked = false;

  constructor(
    private readonly settings: Settings,
    private readonly folder: DataFolder,
    private readonly cleanUp: AsyncDisposableStack,
  ) {}

  async log(): Promise<EventLog> {
    const url = this.settings.PAWL_DATABASE_URL ?? (await this.embed('postgres', EmbeddedPostgres));
    const mayPass = (error: Error): boolean => isDatabaseOutage(error) || errorCode(error) === 'ECONNREFUSED';
    const log = await reach('Postgres (PAWL_DATABASE_URL)', () => EventLog.open(url), mayPass);
    return this.cleanUp.adopt(log, () => log.close());
  }

  async bus(): Promise<Bus> {
    const url = this.settings.PAWL_NATS_URL ?? (await this.embed('nats', EmbeddedNats));
    const replicas = this.settings.PAWL_NATS_REPLICAS;
    const mayPass = (error: Error): boolean => error.name !== 'AuthorizationError';
    const bus = await reach('NATS (PAWL_NATS_URL)', () => connectBus(url, replicas), mayPass);
    this.cleanUp.defer(() => bus.close());
    if (!bus.info?.jetstream)
      throw new Error('The server at PAWL_NATS_URL has JetStream off. Start it with --jetstream.');
    if (replicas > 1 && !bus.info.cluster)
      throw new Error(`PAWL_NATS_REPLICAS is ${replicas}, but NATS is a single server. Unset it, or use a cluster.`);
    return bus;
  }

  private async embed(name: string, Server: new (folder: string) => EmbeddedServer): Promise<string> {
    if (!this.isLocked) this.cleanUp.defer(await lockFolder(this.folder.claim('owner')));
    this.isLocked = true;

    const server = new Server(join(this.folder.path, name));
    this.cleanUp.defer(() => server.stop());
    await server.start();
    const supervisor = new Loop(name, 1000, async () => {
      if (server.isRunning) return;
      new Logger(name).warn('It has stopped. Starting it again.');
      await server.start();
    });
    this.cleanUp.defer(() => supervisor.stop());
    supervisor.start();
    return server.url;
  }
}

async function reach<Client>(
  what: string,
  connect: () => Promise<Client>,
  mayPass: (error: Error) => boolean,
): Promise<Client> {
  try {
    return await pRetry(connect, { ...PATIENCE, shouldRetry: ({ error }) => mayPass(error) });
  } catch (cause) {
    throw new Error(`Can't use ${what}`, { cause });
  }
}
