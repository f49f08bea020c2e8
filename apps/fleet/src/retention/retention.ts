import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import type { IndexedRollout } from '@pawl/rules';
import { Loop } from '@pawl/runtime';
import { sql, type RawBuilder } from 'kysely';
import { FleetDatabase } from '../fleet.schema.ts';
import { LiveTargets } from '../live-targets.ts';
import { betweenBatches, forgetDevices, LAST_SEEN, type Db } from './forget.ts';

export const RETENTION_DAYS = Symbol('retention days');

const EVERY_MS = 6 * 3_600_000;
const BATCH = 500;

interface Expiry {
  /** A table, and the condition on the first part of its key. */
  rows: RawBuilder<unknown>;
  isExpired: RawBuilder<unknown>;
  remove(db: Db, which: RawBuilder<unknown>): Promise<unknown>;
}

/** Deletes the rows of devices that are long gone. A funnel reads counts, which stay, and trials, which are kept. */
@Injectable()
export class Retention implements OnModuleInit, OnModuleDestroy {
  private readonly loop = new Loop('retention', EVERY_MS, (stopping) => this.sweep(stopping));

  constructor(
    private readonly log: EventLog,
    private readonly fleet: FleetDatabase,
    private readonly targets: LiveTargets,
    @Inject(RETENTION_DAYS) private readonly days: number,
  ) {}

  onModuleInit(): void {
    this.loop.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.loop.stop();
  }

  async sweep(stopping?: AbortSignal): Promise<void> {
    const cutoff = Date.now() - this.days * 86_400_000;
    for (const { hardware } of await this.fleet.db.selectFrom('heard').select('hardware').distinct().execute()) {
      const rollouts = (await this.targets.current()).index.rolloutsOf(hardware);
      const replaced = rollouts.filter((rollout) => isReplaced(rollout, rollouts));
      const unfinished = rollouts.filter((rollout) => !isFinished(rollout) && !replaced.includes(rollout));
      await this.expire(devicesOf(hardware, cutoff, rollouts, unfinished), stopping);
      for (const rollout of replaced) {
        // A silent device is in trial. The guard tells the excused by their rows, so without one it counts them again.
        const kept = (await this.mayHaveBaseline(rollout)) ? ['in_trial', 'failed'] : ['in_trial'];
        await this.expire(attemptsAt(rollout, cutoff, kept), stopping);
      }
    }
  }

  /** Whether its plan was reopened, or was stopped by its guard and so may yet be. */
  private async mayHaveBaseline(rollout: IndexedRollout): Promise<boolean> {
    const has = async (type: string, field: string): Promise<boolean> => {
      const patterns = [{ rollout_id: rollout.id, [field]: {} }];
      return (
        (await this.log.search({ after: 0, stream: streams.scope(rollout), type, patterns }, 'desc', 1)).length > 0
      );
    };
    return (await has('plan.set', 'baseline')) || has('rollout.paused', 'evidence');
  }

  /** It walks the key, and holds up telemetry only for a batch that has something to delete. */
  private async expire(expiry: Expiry, stopping?: AbortSignal): Promise<void> {
    for (let after: string | undefined = ''; after !== undefined && !stopping?.aborted;) {
      const { rows }: { rows: { deviceid: string; expired: boolean }[] } = await sql<{
        deviceid: string;
        expired: boolean;
      }>`select deviceid, ${expiry.isExpired} as expired from ${expiry.rows} and deviceid > ${after}
         order by deviceid limit ${BATCH}`.execute(this.fleet.db);
      const ids = rows.filter(({ expired }) => expired).map(({ deviceid }) => deviceid);
      // A device may have come back meanwhile.
      const which = sql`deviceid = any(${ids}) and ${expiry.isExpired}`;
      if (ids.length > 0) await betweenBatches(this.fleet.db, (db) => expiry.remove(db, which));
      after = rows[BATCH - 1]?.deviceid;
    }
  }
}

function isFinished({ status, percent }: IndexedRollout): boolean {
  return status === 'active' && percent === 100;
}

/** A device that comes back is not offered such a rollout again, so it isn't counted there twice. */
function isReplaced({ id, slot, branch, steppingStone }: IndexedRollout, all: IndexedRollout[]): boolean {
  const isLater = (other: IndexedRollout): boolean => other.id > id && other.slot === slot && other.branch === branch;
  return !steppingStone && all.some((other) => isLater(other) && isFinished(other) && !other.only);
}

/** A guard may yet ask when a device was last heard, if it is in trial or its rollout is unfinished. */
function devicesOf(hardware: string, cutoff: number, all: IndexedRollout[], unfinished: IndexedRollout[]): Expiry {
  const among = (rollouts: IndexedRollout[]): RawBuilder<unknown> =>
    sql`rollout_id = any(${rollouts.map(({ id }) => id)})`;
  return {
    rows: sql`pawl_fleet.device where hardware = ${hardware}`,
    isExpired: sql`(${LAST_SEEN} < ${cutoff} and not exists (
      select from pawl_fleet.rollout_attempt attempt
      where ${among(all)} and attempt.deviceid = device.deviceid and (stage = 'in_trial' or ${among(unfinished)})
      offset 0))`,
    remove: (db, which) => forgetDevices(db, hardware, which),
  };
}

function attemptsAt({ id, hardware }: IndexedRollout, cutoff: number, keptStages: string[]): Expiry {
  const rows = sql`pawl_fleet.rollout_attempt where rollout_id = ${id}`;
  return {
    rows,
    isExpired: sql`(heard_at < ${cutoff} and stage <> all(${keptStages}) and not exists (
      select from pawl_fleet.device where hardware = ${hardware} and deviceid = rollout_attempt.deviceid offset 0))`,
    remove: (db, which) => sql`delete from ${rows} and ${which}`.execute(db),
  };
}
