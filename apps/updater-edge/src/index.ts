import type { DeviceApi, DeviceHost } from '@pawl/edge-kit';
import { EdgeLinks, ImageStore, type DownloadLinks } from '@pawl/image-store';
import { TelemetryPublisher, type Bus } from '@pawl/jetstream';
import type { FleetKeys } from '@pawl/protocol';
import type { Hosting } from '@pawl/runtime';
import { PollLane } from './connections/poll-lane.ts';
import { DeviceGate } from './device-gate.ts';
import { DownloadController } from './download.controller.ts';
import { EnrolHandler } from './enrolment/enrol.handler.ts';
import { ManifestController } from './manifest.controller.ts';
import { Manifests } from './manifests.ts';
import { Offers } from './polls/offers.ts';
import { PollRecorder } from './polls/poll-recorder.ts';
import { TargetStateHandler } from './polls/target-state.handler.ts';
import { ReportBatcher } from './reports/report-batcher.ts';
import { ReportHandler } from './reports/report.handler.ts';

export interface EdgeOptions extends Hosting {
  bus: Bus;
  images: ImageStore;
  links: DownloadLinks;
  /** The edge as devices reach it. */
  updaterUrl: string;
  linkLifetimeSeconds: number;
  fleetKeys: FleetKeys;
  checksSignatures: boolean;
}

export function updaterEdge({ replica, backlog }: DeviceHost, options: EdgeOptions): DeviceApi {
  const { metrics, images, links } = options;
  const gate = new DeviceGate(options.checksSignatures ? options.fleetKeys : undefined, replica.targets);
  const manifests = new Manifests(options.updaterUrl);
  const offers = new Offers(links, manifests, options.linkLifetimeSeconds * 1000);
  const telemetry = new TelemetryPublisher(options.bus);
  const recorder = new PollRecorder(replica.targets, telemetry);
  const reports = new ReportHandler(replica, new ReportBatcher(telemetry), gate, backlog, metrics);
  const polls = new TargetStateHandler(replica, offers, recorder, gate, backlog, metrics);
  const enrolments = new EnrolHandler(replica, options.bus, options.fleetKeys, backlog, metrics);
  replica.feed(gate, manifests, offers, enrolments);
  metrics.counter('pawl_polls_unrecorded_total', 'Polls that telemetry had no room for', () => recorder.unrecorded);

  let lane: PollLane | undefined;
  return {
    intercept: (request, response) =>
      polls.intercept(request, response) ||
      reports.intercept(request, response) ||
      enrolments.intercept(request, response),
    controllers: [ManifestController, ...(links instanceof EdgeLinks ? [DownloadController] : [])],
    providers: [
      { provide: Manifests, useValue: manifests },
      { provide: ImageStore, useValue: images },
      { provide: EdgeLinks, useValue: links },
    ],
    start(server) {
      lane = new PollLane(server, polls, options.drain.stopping);
      recorder.flushes.start();
    },
    drain: () => lane?.close(),
    stop: () => recorder.flushes.stop(),
  };
}
