import { Module, type DynamicModule } from '@nestjs/common';
import type { FleetKeys } from '@pawl/device-signature';
import { closeHttpApp, createHttpApp, HealthController, Readiness } from '@pawl/http-server';
import { EdgeLinks, ImageStore, type DownloadLinks } from '@pawl/image-store';
import { JetStreamServer, TelemetryPublisher, type Bus } from '@pawl/jetstream';
import { DeviceGate } from './device-gate.ts';
import { DownloadController } from './download.controller.ts';
import { ManifestController } from './manifest.controller.ts';
import { Manifests } from './manifests.ts';
import { Offers } from './offers.ts';
import { PollRecorder } from './poll-recorder.ts';
import { EDGE, ReplicaConsumer } from './replica.consumer.ts';
import { Replica } from './replica.ts';
import { ReportBatcher } from './report-batcher.ts';
import { ReportHandler } from './report.handler.ts';
import { TargetStateHandler } from './target-state.handler.ts';

const REQUEST_TIMEOUT_MS = 60_000;

export interface EdgeOptions {
  bus: Bus;
  images: ImageStore;
  links: DownloadLinks;
  /** The edge as devices reach it. */
  updaterUrl: string;
  linkLifetimeSeconds: number;
  maxStalenessSeconds: number;
  /** Undefined turns device signatures off. */
  fleetKeys: FleetKeys | undefined;
}

export interface EdgeApp {
  listen(port: number, host: string): Promise<unknown>;
  isReady(): boolean;
  close(): Promise<void>;
}

@Module({ controllers: [HealthController, ManifestController, ReplicaConsumer] })
class EdgeModule {}

export async function createEdgeApp(options: EdgeOptions): Promise<EdgeApp> {
  const replica = new Replica(options.bus, options.maxStalenessSeconds * 1000);
  const gate = new DeviceGate(options.fleetKeys, replica.targets);
  const manifests = new Manifests(options.updaterUrl);
  const offers = new Offers(options.links, manifests, options.linkLifetimeSeconds * 1000);
  replica.feed(gate, manifests, offers);
  const telemetry = new TelemetryPublisher(options.bus);
  const recorder = new PollRecorder(replica.targets, telemetry);
  const reports = new ReportHandler(replica, new ReportBatcher(telemetry), gate);
  const polls = new TargetStateHandler(replica, offers, recorder, gate);

  const app = await createHttpApp(edgeModule(replica, manifests, options), {
    intercept: (request, response) => polls.intercept(request, response) || reports.intercept(request, response),
    requestTimeoutMs: REQUEST_TIMEOUT_MS,
  });
  app.connectMicroservice({ strategy: new JetStreamServer(options.bus, EDGE, replica) });
  await app.init();
  await app.startAllMicroservices();
  replica.headChecks.start();
  recorder.flushes.start();

  return {
    listen: (port, host) => app.listen(port, host),
    isReady: () => replica.standing() !== 'starting',
    async close() {
      await closeHttpApp(app);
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
