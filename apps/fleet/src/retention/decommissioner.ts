import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import type { LoggedEvent } from '@pawl/events';
import { Loop } from '@pawl/runtime';
import { sql } from 'kysely';
import { FleetDatabase } from '../fleet.schema.ts';
import { LiveTargets } from '../live-targets.ts';
import { deviceId, type DeviceKey } from '../telemetry/batch.ts';
import { anonymiseAttempts, betweenBatches, forgetDevices, LAST_SEEN } from './forget.ts';

const EVERY_MS = 1000;
/** How many of the devices are looked for each time. */
const BATCH = 1000;

interface Ending extends DeviceKey {
  position: number;
  /** When it was unblocked, if it was. What is heard after that is of its next life. */
  until: number;
}

/**
 * Forgets the devices that the log says are decommissioned. It goes round them for ever and stores no progress, so
 * it also undoes what a restore, a replay or late telemetry brings back.
 */
@Injectable()
export class Decommissioner implements OnModuleInit, OnModuleDestroy {
  private readonly loop = new Loop('decommissioning', EVERY_MS, (stopping) => this.sweep(stopping));
  private readonly endings = new Map<string, Ending>();
  private round: Ending[] = [];
  private position = 0;

  constructor(
    private readonly log: EventLog,
    private readonly fleet: FleetDatabase,
    private readonly targets: LiveTargets,
  ) {}

  onModuleInit(): void {
    this.loop.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.loop.stop();
  }

  private async sweep(stopping: AbortSignal): Promise<void> {
    const { position: until } = await this.log.head();
    if (until > this.position) {
      for (const event of await this.log.all({ after: this.position, until, type: 'device' })) this.apply(event);
      this.position = until;
    }
    if (this.round.length === 0) this.round = [...this.endings.values()];
    for (const ending of await this.stillStored(this.round.splice(-BATCH))) {
      if (!stopping.aborted) await this.forget(ending);
    }
  }

  private apply({ type, data, position, time }: LoggedEvent): void {
    if (type === 'device.decommissioned') {
      const ending = { ...data, position, until: Number.MAX_SAFE_INTEGER };
      this.endings.set(deviceId(data), ending);
      this.round.push(ending);
    }
    const ended = type === 'device.unblocked' && this.endings.get(deviceId(data));
    if (ended) ended.until = Math.min(ended.until, Date.parse(time));
  }

  /** A device whose row has expired may still have attempts. */
  private async stillStored(endings: Ending[]): Promise<Ending[]> {
    if (endings.length === 0) return [];
    const found: Ending[] = [];
    for (const [hardware, own] of Map.groupBy(endings, (ending) => ending.hardware)) {
      const query = sql<Ending>`
        select * from json_to_recordset(${JSON.stringify(own)})
          as ending(hardware text, deviceid text, position bigint, until bigint)
        where coalesce(
          (select ${LAST_SEEN} from pawl_fleet.device where hardware = ${hardware} and deviceid = ending.deviceid),
          (select max(heard_at) from pawl_fleet.rollout_attempt
           where rollout_id = any(${await this.rolloutIds(hardware)}) and deviceid = ending.deviceid)
        ) < until`;
      found.push(...(await query.execute(this.fleet.db)).rows);
    }
    return found;
  }

  private async forget({ hardware, deviceid, position }: Ending): Promise<void> {
    const rolloutIds = await this.rolloutIds(hardware);
    await betweenBatches(this.fleet.db, async (db) => {
      await forgetDevices(db, hardware, sql`deviceid = ${deviceid}`);
      await anonymiseAttempts(db, rolloutIds, deviceid, `(decommissioned ${position})`);
    });
  }

  private async rolloutIds(hardware: string): Promise<number[]> {
    return (await this.targets.current()).index.rolloutsOf(hardware).map(({ id }) => id);
  }
}
