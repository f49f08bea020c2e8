import { existsSync } from 'node:fs';
import { REVOCATIONS, rewindConsumers, type EventLog } from '@pawl/event-log';
import { eventSchemas, streams, toJsonLine, type LoggedEvent, type PawlEvent } from '@pawl/events';
import { LogCopy, replayTelemetry } from '@pawl/jetstream';
import { SYSTEM_ACTOR } from '@pawl/names';
import { declareHalt } from '@pawl/rules';
import { HostBackends } from '../serving/host-backends.ts';
import { saveLogFile } from './log-file.ts';

const REASON = 'Events were lost in a restore. Repeat them before you release this halt.';
const EVERY_HARDWARE = 1_000_000;

export interface Abandonment {
  abandoned: number;
  revocations_kept: number;
  halted: string[];
}

/**
 * Makes Postgres's history the only one. What was lost may have paused a rollout, or moved devices to versions that the
 * log doesn't know, so all hardware is halted. The stream goes last: until then the edges hold, and this can be run again.
 */
export function abandonLostEvents(file: string): Promise<Abandonment> {
  if (existsSync(file)) throw new Error(`${file} exists, and may be the only record of lost events. Name a new file.`);
  return HostBackends.use(async (host) => {
    const [log, bus] = [await host.log(), await host.bus()];
    const copy = new LogCopy(bus);
    const shared = await copy.sharedWith(log);

    let abandoned = 0;
    const revocations: PawlEvent[] = [];
    async function* lines(): AsyncGenerator<string> {
      for await (const value of copy.after(shared, 'skip')) {
        const { type, data } = value as LoggedEvent;
        const isRevocation = REVOCATIONS.includes(type) && eventSchemas[type].safeParse(data).success;
        if (isRevocation) revocations.push({ type, data } as PawlEvent);
        abandoned++;
        yield toJsonLine(value as object);
      }
    }
    await saveLogFile(file, lines());

    const halted = await haltAllHardware(log);
    await log.execute(SYSTEM_ACTOR, () => revocations);
    // Handlers may have counted events of the other history, and would skip those that took their positions.
    await rewindConsumers(log, shared);
    await replayTelemetry(bus);
    await copy.delete();
    return { abandoned, revocations_kept: revocations.length, halted };
  });
}

async function haltAllHardware(log: EventLog): Promise<string[]> {
  const created = await log.search({ after: 0, type: 'hardware.created' }, 'asc', EVERY_HARDWARE);
  const names = created.flatMap(({ type, data }) => (type === 'hardware.created' ? [data.hardware] : []));
  for (const hardware of names) {
    await log.execute(SYSTEM_ACTOR, async (facts) =>
      declareHalt(await facts.stream(streams.halts(hardware)), { hardware, reason: REASON }),
    );
  }
  return names;
}
