import { Problem } from '@pawl/api';
import { PollQueue, type DeviceApi, type DeviceHost } from '@pawl/edge-kit';
import type { EventLog } from '@pawl/event-log';
import type { ImageStore } from '@pawl/image-store';
import { TelemetryPublisher, type Bus } from '@pawl/jetstream';
import type { FleetKeys } from '@pawl/protocol';
import { afterCancelFeedback, afterFeedback, Tenants } from '@pawl/rules';
import type { Metrics } from '@pawl/runtime';
import { DeviceRepository } from '../store/device.repository.ts';
import { openHawkbitDatabase } from '../store/hawkbit.schema.ts';
import { ImageDigests } from '../store/image-digests.ts';
import { Mirror } from '../store/mirror.ts';
import { Outbox } from '../store/outbox.ts';
import { ActionHandler } from './action.handler.ts';
import { ArtifactHandler } from './artifact.handler.ts';
import { Devices } from './devices.ts';
import { Documents } from './documents.ts';
import { Gate } from './gate.ts';
import { PollHandler } from './poll.handler.ts';
import { Router, type Handlers } from './router.ts';

export interface HawkbitOptions {
  log: EventLog;
  bus: Bus;
  images: ImageStore;
  fleetKeys: FleetKeys;
  metrics: Metrics;
  /** The Updater API as devices reach it. */
  updaterUrl: string;
  pollSeconds: number;
}

/** The service's routes on the Updater API's port: hawkBit's Direct Device Integration API, version 1. */
export async function hawkbitDeviceApi(host: DeviceHost, options: HawkbitOptions): Promise<DeviceApi> {
  const { replica } = host;
  const { images, metrics } = options;
  const db = await openHawkbitDatabase(options.log);
  const tenants = new Tenants();
  const mirror = new Mirror(db, () => tenants.servesAny);
  const gate = new Gate(options.fleetKeys, tenants, replica.targets, mirror);
  replica.feed(tenants, mirror, gate);

  const telemetry = new TelemetryPublisher(options.bus);
  const [queue, outbox] = [new PollQueue(telemetry), new Outbox(db, telemetry)];
  const digests = new ImageDigests(db, images);
  const devices = new Devices(new DeviceRepository(db), mirror, digests, outbox, replica);
  const documents = new Documents(options.updaterUrl, options.pollSeconds);
  const handlers = handlersOf(
    new PollHandler(devices, replica, documents, queue, metrics),
    new ActionHandler(devices, digests, documents),
    new ArtifactHandler(devices, digests, documents, images),
  );

  metrics.gauge('pawl_hawkbit_devices', 'Devices in the copy that answers polls', () => mirror.size);
  metrics.gauge('pawl_hawkbit_staleness_seconds', 'Since that copy was last current', () => mirror.ageMs / 1000);
  metrics.gauge('pawl_hawkbit_reports_waiting', 'Feedback that JetStream has yet to take', () => outbox.size());
  metrics.counter(
    'pawl_hawkbit_polls_unrecorded_total',
    'Polls that telemetry had no room for',
    () => queue.unrecorded,
  );

  const loops = [mirror.syncs, queue.flushes, outbox.deliveries];
  return {
    intercept: new Router(handlers, gate, host, metrics).intercept,
    check() {
      if (!mirror.isCurrent) throw new Problem('unavailable', 'The table of devices is not at hand. Try again.');
    },
    start() {
      for (const loop of loops) loop.start();
    },
    stop: () => Promise.all(loops.map((loop) => loop.stop())),
  };
}

function handlersOf(polls: PollHandler, actions: ActionHandler, artifacts: ArtifactHandler): Handlers {
  return {
    'GET ': (call) => polls.poll(call),
    'PUT configData': (call) => actions.setAttributes(call),
    'GET deploymentBase/:id': (call) => actions.offer(call, 'deployment'),
    'POST deploymentBase/:id/feedback': (call) => actions.feedback(call, afterFeedback),
    'GET cancelAction/:id': (call) => actions.cancellation(call),
    'POST cancelAction/:id/feedback': (call) => actions.feedback(call, afterCancelFeedback),
    'GET installedBase/:id': (call) => actions.installed(call),
    'PUT installedBase': (call) => actions.setInstalled(call),
    'GET confirmationBase': (call) => actions.confirmationBase(call),
    'GET confirmationBase/:id': (call) => actions.offer(call, 'confirmation'),
    'POST confirmationBase/:id/feedback': (call) => actions.confirm(call),
    'POST confirmationBase/activateAutoConfirm': (call) => actions.setAutoConfirm(call, true),
    'POST confirmationBase/deactivateAutoConfirm': (call) => actions.setAutoConfirm(call, false),
    'GET softwaremodules/:id/artifacts': (call) => artifacts.list(call),
    'GET softwaremodules/:id/artifacts/:file': (call) => artifacts.file(call),
  };
}
