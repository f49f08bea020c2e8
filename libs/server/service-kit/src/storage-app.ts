import { Module, type DynamicModule } from '@nestjs/common';
import { ConsumerPosition, deleteExpiredKeys, EventLog } from '@pawl/event-log';
import { DownloadLinks, ImageStore } from '@pawl/image-store';
import { answerHeadChecks, JetStreamServer, LogWitness, Relay, StreamSizer, type Bus } from '@pawl/jetstream';
import { FleetKeys } from '@pawl/protocol';
import { closeHttpApp, createHttpApp, HealthController, Loop, Metrics, Readiness, type Hosting } from '@pawl/runtime';
import { Authorisation } from './authorisation.ts';
import { measureBacklogs } from './backlogs.ts';
import { ConsoleController, prepareConsole } from './console.controller.ts';
import { OpenApiController } from './openapi.controller.ts';
import { explainOutage } from './outages.ts';
import { answerRebuilds } from './rebuilds.ts';
import { Repeats } from './repeats.ts';
import { BUS, type StorageService } from './storage-service.ts';
import { Tickets } from './tickets/tickets.ts';

/** Long enough for the largest part on a slow link. */
const REQUEST_TIMEOUT_MS = 60 * 60_000;
const EXPIRE_KEYS_EVERY_MS = 10 * 60_000;

/** What every service may inject. */
export interface Platform extends Hosting {
  log: EventLog;
  bus: Bus;
  images: ImageStore;
  links: DownloadLinks;
  tickets: Tickets;
  fleetKeys: FleetKeys;
  /** The built console. Every Storage service serves it, so an Ingress may send `/` to any. */
  consoleFolder: string;
}

export interface StorageApp {
  listen(port: number, host: string): Promise<unknown>;
  close(): Promise<void>;
}

@Module({ controllers: [HealthController, OpenApiController, ConsoleController] })
class StorageModule {}

export async function createStorageApp(services: StorageService[], platform: Platform): Promise<StorageApp> {
  const { log, bus, metrics, drain, keepAliveMs } = platform;
  const app = await createHttpApp(rootModule(services, platform), {
    metrics,
    drain,
    keepAliveMs,
    logsRequests: true,
    explain: explainOutage,
    requestTimeoutMs: REQUEST_TIMEOUT_MS,
  });
  await prepareConsole(app, platform.consoleFolder);
  const witness = new LogWitness(log, bus);
  log.answerTo(witness);
  for (const { consumer } of services) {
    if (!consumer) continue;
    const position = new ConsumerPosition(log, String(consumer.description));
    app.connectMicroservice({ strategy: new JetStreamServer(bus, consumer, position) });
  }
  await app.init();

  const relay = new Relay(log, bus, witness).start();
  const sizer = new StreamSizer(bus).start();
  const expiry = new Loop('idempotency keys', EXPIRE_KEYS_EVERY_MS, () => deleteExpiredKeys(log.db)).start();
  log.onAppend(() => relay.wake());
  const inquiries = [answerHeadChecks(bus, log, witness), ...answerRebuilds(app, services, bus)];
  measureBacklogs(metrics, services, log, bus);
  await app.startAllMicroservices();

  return {
    listen: (port, host) => app.listen(port, host),
    async close() {
      await closeHttpApp(app, drain);
      for (const inquiry of inquiries) inquiry.unsubscribe();
      await Promise.all([relay.stop(), sizer.stop(), expiry.stop()]);
    },
  };
}

function rootModule(services: StorageService[], platform: Platform): DynamicModule {
  // NATS is left out: a pause must be accepted even while the bus is down.
  const readiness: Readiness = { check: () => platform.log.requireWritable() };
  const providers = [
    { provide: EventLog, useValue: platform.log },
    { provide: BUS, useValue: platform.bus },
    { provide: ImageStore, useValue: platform.images },
    { provide: DownloadLinks, useValue: platform.links },
    { provide: Tickets, useValue: platform.tickets },
    { provide: FleetKeys, useValue: platform.fleetKeys },
    { provide: Authorisation, useValue: new Authorisation(platform.tickets, platform.log) },
    { provide: Repeats, useValue: new Repeats(platform.log, platform.links) },
    { provide: Metrics, useValue: platform.metrics },
    { provide: Readiness, useValue: readiness },
  ];
  return {
    module: StorageModule,
    global: true,
    imports: services.map(({ module }) => module),
    providers,
    exports: providers.map(({ provide }) => provide),
  };
}
