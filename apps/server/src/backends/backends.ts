import { join } from 'node:path';
import { Logger } from '@nestjs/common';
import type { EventLog } from '@pawl/event-log';
import type { Bus } from '@pawl/jetstream';
import { LocalNats, LocalPostgres, lockFolder, type LocalServer } from '@pawl/local-backends';
import { Loop } from '@pawl/runtime';
import type { DataFolder, Settings } from '@pawl/settings';
import { openNats, prepareNats } from './nats.ts';
import { openPostgres } from './postgres.ts';

/** Connects to Postgres and NATS, and first starts each one that the settings don't name. */
export class Backends {
  /** The servers that it has started, each with its version and origin. */
  readonly programs: string[] = [];
  private isLocked = false;

  constructor(
    private readonly settings: Settings,
    private readonly folder: DataFolder,
    private readonly cleanUp: AsyncDisposableStack,
  ) {}

  async log(): Promise<EventLog> {
    const url = this.settings.PAWL_DATABASE_URL ?? (await this.startLocal('postgres', LocalPostgres));
    return openPostgres(url, this.cleanUp, this.settings.PAWL_DATABASE_CONNECTIONS);
  }

  /** For services: it has its streams, and logs its troubles. */
  async bus(): Promise<Bus> {
    const bus = await this.bareBus();
    await prepareNats(bus);
    return bus;
  }

  async bareBus(): Promise<Bus> {
    const { PAWL_NATS_URL: given, PAWL_NATS_CREDS: credsFile } = this.settings;
    if (credsFile && !given) throw new Error('PAWL_NATS_CREDS is for a NATS of your own. Set PAWL_NATS_URL too.');
    return openNats(given ?? (await this.startLocal('nats', LocalNats)), this.settings, this.cleanUp);
  }

  private async startLocal(name: string, Server: new (folder: string) => LocalServer): Promise<string> {
    if (!this.isLocked) this.cleanUp.defer(await lockFolder(this.folder.claim('owner')));
    this.isLocked = true;

    const server = new Server(join(this.folder.path, name));
    this.cleanUp.defer(() => server.stop());
    await server.start();
    this.programs.push(server.program);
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
