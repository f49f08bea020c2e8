import { Injectable } from '@nestjs/common';
import type { Query, Routes } from '@pawl/api';
import { Projection } from '@pawl/event-log';
import type { ScopeId } from '@pawl/events';
import { rolloutNotFound } from '@pawl/rules';
import { among, given } from '@pawl/service-kit';
import type { Kysely, Selectable, SelectQueryBuilder } from 'kysely';
import type { PlannerTables } from '../planner.schema.ts';

type Joined = 'rollout' | 'rollout_history' | 'firmware';

export type RolloutRecord = Selectable<PlannerTables['rollout']> &
  PlannerTables['rollout_history'] &
  Selectable<PlannerTables['firmware']>;

@Injectable()
export class RolloutRepository {
  constructor(private readonly projection: Projection<PlannerTables>) {}

  async scopeOf(rolloutId: number): Promise<ScopeId> {
    const db = await this.projection.current();
    const scope = await db
      .selectFrom('rollout')
      .select(['hardware', 'slot', 'branch'])
      .where('id', '=', rolloutId)
      .executeTakeFirst();
    if (!scope) throw rolloutNotFound(rolloutId);
    return scope;
  }

  /** The rollout as it stood at a position of the log. */
  async recordAt(rolloutId: number, position: number): Promise<RolloutRecord> {
    return records(await this.projection.current())
      .where('id', '=', rolloutId)
      .where('position', '<=', position)
      .orderBy('position', 'desc')
      .limit(1)
      .executeTakeFirstOrThrow();
  }

  /** Each rollout as it stood at a position of the log, oldest first. */
  async latestRecords(filters: Partial<ScopeId> & { id?: number }, position: number): Promise<RolloutRecord[]> {
    return records(await this.projection.current())
      .distinctOn('id')
      .where('position', '<=', position)
      .where((eb) => eb.and(given(filters)))
      .orderBy('id')
      .orderBy('position', 'desc')
      .execute();
  }

  async history(
    { results, skip, ...filters }: Query<Routes['rolloutHistory']>,
    branches: string[] | undefined,
  ): Promise<RolloutRecord[]> {
    return records(await this.projection.current())
      .where((eb) => eb.and(given(filters)))
      .where(among('branch', branches))
      .orderBy('position', 'desc')
      .limit(results)
      .offset(skip)
      .execute();
  }
}

function records(db: Kysely<PlannerTables>): SelectQueryBuilder<PlannerTables, Joined, RolloutRecord> {
  return db
    .selectFrom('rollout')
    .innerJoin('rollout_history', 'rollout_id', 'id')
    .innerJoin('firmware', 'firmware.version_seq', 'rollout.version_seq')
    .selectAll();
}
