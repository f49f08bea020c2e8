import { setTimeout as sleep } from 'node:timers/promises';
import type { DeviceReports } from '@pawl/events';
import type { TelemetryPublisher } from '@pawl/jetstream';
import { Warnings } from '@pawl/runtime';
import { describeError } from '@pawl/text';

/** Of request bodies. With what the edge adds, a message stays under the 1 MiB that NATS carries. */
const MAX_BATCH_BYTES = 256 * 1024;
/** A message costs the edge, NATS and the fleet service as much as several reports do. */
const BETWEEN_MESSAGES_MS = 10;

interface Batch {
  devices: DeviceReports[];
  bytes: number;
  stored: Promise<void>;
}

/** Requests that come while one message is on its way share the next, so load makes messages larger, not more. */
export class ReportBatcher {
  private readonly warnings = new Warnings('reports');
  private open: Batch | undefined;
  private inFlight: Promise<unknown> = Promise.resolve();

  constructor(private readonly telemetry: TelemetryPublisher) {}

  /** Resolves once JetStream has it. */
  store(reports: DeviceReports, bytes: number): Promise<void> {
    const batch = this.open && this.open.bytes < MAX_BATCH_BYTES ? this.open : (this.open = this.newBatch());
    batch.devices.push(reports);
    batch.bytes += bytes;
    return batch.stored;
  }

  /** It waits for one message only, so that in an outage no queue builds up. */
  private newBatch(): Batch {
    const devices: DeviceReports[] = [];
    const stored = this.inFlight.then(() => {
      if (this.open?.devices === devices) this.open = undefined;
      const publishing = this.telemetry.publish('devices.reported', { devices });
      const warn = (error: unknown): void => this.warnings.warn(`Can't store reports: ${describeError(error)}`);
      this.inFlight = Promise.all([publishing.catch(warn), sleep(BETWEEN_MESSAGES_MS)]);
      return publishing;
    });
    return { devices, bytes: 0, stored };
  }
}
