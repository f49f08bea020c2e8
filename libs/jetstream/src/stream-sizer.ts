import { Logger } from '@nestjs/common';
import { Loop } from '@pawl/background';
import { ignoreMissingStream, LOG_STREAM, managerOf, TELEMETRY_STREAM, type Bus } from './bus.ts';

const RETRY_MS = 2000;

/**
 * Gives streams that already exist the bus's number of replicas. It does so once for each, or else services with an
 * old and a new setting would move the data back and forth all through a rolling restart.
 */
export class StreamSizer extends Loop {
  constructor(bus: Bus) {
    const unsized = new Set([LOG_STREAM, TELEMETRY_STREAM]);
    super('PAWL_NATS_REPLICAS', RETRY_MS, async () => {
      for (const name of unsized) if (await resize(bus, name)) unsized.delete(name);
    });
  }
}

/** False if there is no such stream yet. */
async function resize(bus: Bus, name: string): Promise<boolean> {
  const { streams } = await managerOf(bus);
  const info = await streams.info(name).catch(ignoreMissingStream);
  if (!info) return false;
  const before = info.config.num_replicas;
  if (before === bus.streamReplicas) return true;
  await streams.update(name, { num_replicas: bus.streamReplicas });
  new Logger('jetstream').log(`Changed the replicas of ${name} from ${before} to ${bus.streamReplicas}.`);
  return true;
}
