import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { Module, type DynamicModule, type Provider, type Type } from '@nestjs/common';
import { JetStreamServer, type Bus } from '@pawl/jetstream';
import { closeHttpApp, createHttpApp, HealthController, Readiness, type Hosting } from '@pawl/runtime';
import { Backlog } from './backlog.ts';
import { ConnectionLimits } from './connection-limits.ts';
import { Replica } from './replica.ts';

const REQUEST_TIMEOUT_MS = 60_000;
/** Connections that the kernel holds for us, when a fleet powers on together. */
const ACCEPT_QUEUE = 4096;

export interface DeviceOptions extends Hosting {
  bus: Bus;
  maxStalenessSeconds: number;
  maxConnections: number;
}

/** What the services on one port have in common. */
export interface DeviceHost {
  replica: Replica;
  backlog: Backlog;
}

/** One service's part of the Updater API's port. */
export interface DeviceApi {
  /** Sees each request before the framework does, and returns true if it has taken it. */
  intercept(request: IncomingMessage, response: ServerResponse): boolean;
  controllers?: Type[];
  providers?: Provider[];
  /** Throws while it should be sent no requests. */
  check?(): void;
  start(server: Server): void;
  /** Before the requests in flight are waited for. */
  drain?(): void;
  stop(): Promise<unknown>;
}

export interface DeviceApp {
  listen(port: number, host: string): Promise<unknown>;
  isReady(): boolean;
  close(): Promise<void>;
}

@Module({ controllers: [HealthController] })
class DeviceModule {}

/** The first service sees each request first, and it alone decides whether the port is ready. */
export async function createDeviceApp(
  services: ((host: DeviceHost) => DeviceApi | Promise<DeviceApi>)[],
  options: DeviceOptions,
): Promise<DeviceApp> {
  const { bus, metrics, drain, keepAliveMs } = options;
  const replica = new Replica(bus, options.maxStalenessSeconds * 1000);
  const backlog = new Backlog();
  const apis = await Promise.all(services.map(async (open) => open({ replica, backlog })));

  const app = await createHttpApp(moduleOf(apis, replica), {
    metrics,
    drain,
    keepAliveMs,
    intercept: (request, response) => apis.some((api) => api.intercept(request, response)),
    requestTimeoutMs: REQUEST_TIMEOUT_MS,
  });
  for (const api of apis) api.start(app.getHttpServer());
  const connections = new ConnectionLimits(app.getHttpServer(), options.maxConnections, keepAliveMs);
  metrics.gauge('pawl_edge_connections', 'Open connections', () => connections.count);
  metrics.gauge('pawl_edge_position', 'The last event that this edge has heard', () => replica.load());
  metrics.gauge(
    'pawl_edge_staleness_seconds',
    'Since this edge last proved that it is current',
    () => replica.stalenessSeconds,
  );

  app.connectMicroservice({ strategy: new JetStreamServer(bus, Symbol('updater-edge'), replica, replica) });
  await app.init();
  await app.startAllMicroservices();
  replica.headChecks.start();

  return {
    listen: (port, host) => app.listen({ port, host, backlog: ACCEPT_QUEUE }),
    isReady: () => replica.standing() !== 'starting',
    async close() {
      for (const api of apis) api.drain?.();
      await closeHttpApp(app, drain);
      await Promise.all([replica.headChecks.stop(), ...apis.map((api) => api.stop())]);
    },
  };
}

function moduleOf(apis: DeviceApi[], replica: Replica): DynamicModule {
  const readiness: Readiness = {
    check() {
      replica.check();
      apis[0]?.check?.();
    },
  };
  return {
    module: DeviceModule,
    controllers: apis.flatMap(({ controllers = [] }) => controllers),
    providers: [
      { provide: Replica, useValue: replica },
      { provide: Readiness, useValue: readiness },
      ...apis.flatMap(({ providers = [] }) => providers),
    ],
  };
}
