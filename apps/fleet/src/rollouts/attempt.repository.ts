import { Injectable } from '@nestjs/common';
import type { Query, Routes } from '@pawl/api';
import { maxGap, silenceCutoff, type Span } from '@pawl/rules';
import { given } from '@pawl/storage-server';
import { FleetDatabase, type FleetTables } from '../fleet.schema.ts';
import { spansOf } from '../telemetry/heard.ts';

export type AttemptRow = FleetTables['attempt'];

@Injectable()
export class AttemptRepository {
  constructor(private readonly fleet: FleetDatabase) {}

  /** From one snapshot, since a device that leaves its trial in between would be subtracted twice. */
  counts(rolloutId: number, silentBefore: number): Promise<{ stages: FleetTables['stage_count'][]; silent: number }> {
    return this.fleet.db
      .transaction()
      .setIsolationLevel('repeatable read')
      .execute(async (db) => {
        const stages = await db.selectFrom('stage_count').selectAll().where('rollout_id', '=', rolloutId).execute();
        const { silent } = await db
          .selectFrom('attempt')
          .select((eb) => eb.fn.countAll<number>().as('silent'))
          .where((eb) => eb.and({ rollout_id: rolloutId, stage: 'in_trial' }))
          .where('heard_at', '<', silentBefore)
          .executeTakeFirstOrThrow();
        return { stages, silent };
      });
  }

  list(query: Query<Routes['rolloutAttempts']> & { deviceid?: string }, silentBefore: number): Promise<AttemptRow[]> {
    const { rollout_id, deviceid, stage, after = '', results, skip } = query;
    return this.fleet.db
      .selectFrom('attempt')
      .selectAll()
      .where((eb) => eb.and(given({ rollout_id, deviceid, stage: stage === 'silent' ? ('in_trial' as const) : stage })))
      .where('deviceid', '>', after)
      .$if(stage === 'silent' || stage === 'in_trial', (select) =>
        select.where('heard_at', stage === 'silent' ? '<' : '>=', silentBefore),
      )
      .orderBy('deviceid')
      .limit(results)
      .offset(skip)
      .execute();
  }

  spans(hardware: string, since: number, silenceMs: number): Promise<Span[]> {
    return spansOf(this.fleet.db, hardware, since, Math.floor(maxGap(silenceMs)));
  }

  /** A device in trial that was last heard before this is silent. */
  async silentBefore(hardware: string, rolloutId: number, silenceMs: number): Promise<number> {
    const { oldest } = await this.fleet.db
      .selectFrom('attempt')
      .select((eb) => eb.fn.min<number | null>('heard_at').as('oldest'))
      .where((eb) => eb.and({ rollout_id: rolloutId, stage: 'in_trial' }))
      .executeTakeFirstOrThrow();
    return oldest === null ? 0 : silenceCutoff(await this.spans(hardware, oldest, silenceMs), silenceMs);
  }
}
