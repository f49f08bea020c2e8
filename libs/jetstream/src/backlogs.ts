import { JetStreamApiCodes, JetStreamApiError } from '@nats-io/jetstream';
import { isMissingStream, LOG_STREAM, managerOf, TELEMETRY_STREAM, type Bus } from './bus.ts';

/** The durable consumer that the fleet service's replicas share. */
export const FLEET_CONSUMER = 'fleet';

export async function copiedPosition(bus: Bus): Promise<number> {
  const { streams } = await managerOf(bus);
  return streams.info(LOG_STREAM).then(({ state }) => state.last_seq, zeroIfMissing);
}

export async function telemetryBacklog(bus: Bus): Promise<number> {
  const { consumers, streams } = await managerOf(bus);
  try {
    const { num_pending, num_ack_pending } = await consumers.info(TELEMETRY_STREAM, FLEET_CONSUMER);
    return num_pending + num_ack_pending;
  } catch (error) {
    if (!(error instanceof JetStreamApiError && error.code === JetStreamApiCodes.ConsumerNotFound))
      return zeroIfMissing(error);
    return (await streams.info(TELEMETRY_STREAM)).state.messages;
  }
}

function zeroIfMissing(error: unknown): number {
  if (isMissingStream(error)) return 0;
  throw error;
}
