import { Module, type DynamicModule } from '@nestjs/common';
import type { FleetKey } from '@pawl/device-signature';
import { closeHttpApp, createHttpApp, HealthController, Readiness } from '@pawl/http-server';
import { EdgeLinks, ImageStore, type DownloadLinks } from '@pawl/image-store';
import { JetStreamServer, TelemetryPublisher, type Bus } from '@pawl/jetstream';
import { DownloadController } from './download.controller.ts';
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
  linkLifetimeSeconds: number;
  maxStalenessSeconds: number;
  /** Undefined turns device signatures off. */
  fleetKey: FleetKey | undefined;
}

export interface EdgeApp {
  listen(port: number, host: string): Promise<unknown>;
  isReady(): boolean;
  close(): Promise<void>;
}

@Module({ controllers: [HealthController, ReplicaConsumer] })
class EdgeModule {}

export async function createEdgeApp(options: EdgeOptions): Promise<EdgeApp> {
  const replica = new Replica(options.bus, options.maxStalenessSeconds * 1000);
  const offers = new Offers(options.links, options.linkLifetimeSeconds * 1000);
  const telemetry = new TelemetryPublisher(options.bus);
  const recorder = new PollRecorder(replica.targets, telemetry);
  const reports = new ReportHandler(replica, new ReportBatcher(telemetry), options.fleetKey);
  const polls = new TargetStateHandler(replica, offers, recorder, options.fleetKey);

  const app = await createHttpApp(edgeModule(replica, options), {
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

function edgeModule(replica: Replica, { images, links }: EdgeOptions): DynamicModule {
  return {
    module: EdgeModule,
    controllers: links instanceof EdgeLinks ? [DownloadController] : [],
    providers: [
      { provide: Replica, useValue: replica },
      { provide: Readiness, useValue: replica },
      { provide: ImageStore, useValue: images },
      { provide: EdgeLinks, useValue: links },
    ],
  };
}
