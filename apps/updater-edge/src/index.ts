import { Module, type DynamicModule } from '@nestjs/common';
import { EdgeLinks, ImageStore, type DownloadLinks } from '@pawl/image-store';
import { JetStreamServer, TelemetryPublisher, type Bus } from '@pawl/jetstream';
import type { FleetKeys } from '@pawl/protocol';
import { closeHttpApp, createHttpApp, HealthController, Readiness, type Hosting } from '@pawl/runtime';
import { Backlog } from './connections/backlog.ts';
import { ConnectionLimits } from './connections/connection-limits.ts';
import { PollLane } from './connections/poll-lane.ts';
import { DeviceGate } from './device-gate.ts';
import { DownloadController } from './download.controller.ts';
import { EnrolHandler } from './enrolment/enrol.handler.ts';
import { ManifestController } from './manifest.controller.ts';
import { Manifests } from './manifests.ts';
import { Offers } from './polls/offers.ts';
import { PollRecorder } from './polls/poll-recorder.ts';
import { TargetStateHandler } from './polls/target-state.handler.ts';
import { EDGE, ReplicaConsumer } from './replica.consumer.ts';
import { Replica } from './replica.ts';
import { ReportBatcher } from './reports/report-batcher.ts';
import { ReportHandler } from './reports/report.handler.ts';

const REQUEST_TIMEOUT_MS = 60_000;
/** Connections that the kernel holds for us, when a fleet powers on together. */
const ACCEPT_QUEUE = 4096;

export interface EdgeOptions extends Hosting {
  bus: Bus;
  images: ImageStore;
  links: DownloadLinks;
  /** The edge as devices reach it. */
  updaterUrl: string;
  linkLifetimeSeconds: number;
  maxStalenessSeconds: number;
  maxConnections: number;
  fleetKeys: FleetKeys;
  checksSignatures: boolean;
}

export interface EdgeApp {
  listen(port: number, host: string): Promise<unknown>;
  isReady(): boolean;
  close(): Promise<void>;
}

@Module({ controllers: [HealthController, ManifestController, ReplicaConsumer] })
class EdgeModule {}

export async function createEdgeApp(options: EdgeOptions): Promise<EdgeApp> {
  const { metrics, drain, keepAliveMs } = options;
  const replica = new Replica(options.bus, options.maxStalenessSeconds * 1000);
  const gate = new DeviceGate(options.checksSignatures ? options.fleetKeys : undefined, replica.targets);
  const manifests = new Manifests(options.updaterUrl);
  const offers = new Offers(options.links, manifests, options.linkLifetimeSeconds * 1000);
  replica.feed(gate, manifests, offers);
  const telemetry = new TelemetryPublisher(options.bus);
  const recorder = new PollRecorder(replica.targets, telemetry);
  const backlog = new Backlog();
  const reports = new ReportHandler(replica, new ReportBatcher(telemetry), gate, backlog, metrics);
  const polls = new TargetStateHandler(replica, offers, recorder, gate, backlog, metrics);
  const enrolments = new EnrolHandler(replica, options.bus, options.fleetKeys, backlog, metrics);
  replica.feed(enrolments);

  const app = await createHttpApp(edgeModule(replica, manifests, options), {
    metrics,
    drain,
    keepAliveMs,
    intercept: (request, response) =>
      polls.intercept(request, response) ||
      reports.intercept(request, response) ||
      enrolments.intercept(request, response),
    requestTimeoutMs: REQUEST_TIMEOUT_MS,
  });
  const lane = new PollLane(app.getHttpServer(), polls, drain.stopping);
  const connections = new ConnectionLimits(app.getHttpServer(), options.maxConnections, keepAliveMs);
  metrics.counter('pawl_polls_unrecorded_total', 'Polls that telemetry had no room for', () => recorder.unrecorded);
  metrics.gauge('pawl_edge_connections', 'Open connections', () => connections.count);
  metrics.gauge('pawl_edge_position', 'The last event that this edge has heard', () => replica.load());
  metrics.gauge(
    'pawl_edge_staleness_seconds',
    'Since this edge last proved that it is current',
    () => replica.stalenessSeconds,
  );

  app.connectMicroservice({ strategy: new JetStreamServer(options.bus, EDGE, replica) });
  await app.init();
  await app.startAllMicroservices();
  replica.headChecks.start();
  recorder.flushes.start();

  return {
    listen: (port, host) => app.listen({ port, host, backlog: ACCEPT_QUEUE }),
    isReady: () => replica.standing() !== 'starting',
    async close() {
      lane.close();
      await closeHttpApp(app, drain);
      await Promise.all([replica.headChecks.stop(), recorder.flushes.stop()]);
    },
  };
}

function edgeModule(replica: Replica, manifests: Manifests, { images, links }: EdgeOptions): DynamicModule {
  return {
    module: EdgeModule,
    controllers: links instanceof EdgeLinks ? [DownloadController] : [],
    providers: [
      { provide: Replica, useValue: replica },
      { provide: Manifests, useValue: manifests },
      { provide: Readiness, useValue: replica },
      { provide: ImageStore, useValue: images },
      { provide: EdgeLinks, useValue: links },
    ],
  };
}
