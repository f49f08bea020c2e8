import { Injectable } from '@nestjs/common';
import type { Rollout, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import * as rules from '@pawl/rules';
import { positionAt, requireKnown, type Call } from '@pawl/service-kit';
import { RolloutPresenter } from './rollout.presenter.ts';
import { RolloutRepository, type RolloutRecord } from './rollout.repository.ts';

@Injectable()
export class RolloutQueries {
  constructor(
    private readonly log: EventLog,
    private readonly rollouts: RolloutRepository,
    private readonly presenter: RolloutPresenter,
  ) {}

  async list({ query, rights }: Call<Routes['listRollouts']>): Promise<Rollout[]> {
    const { hardware, rollout_id, current, at, results, skip } = query;
    await requireKnown(this.log, query);
    const position = await positionAt(this.log, at);
    // Whether one rollout is current depends on the others.
    const latest = await this.rollouts.latestRecords({ hardware, id: current ? undefined : rollout_id }, position);
    const { resumable, holding } = await this.latePauses(latest, position);
    const wanted = current
      ? new Set([...byScope(latest).flatMap(currentIn), ...latest.filter(({ id }) => holding.has(id))])
      : latest;
    const listed = [...wanted]
      .filter((record) => record.id === (rollout_id ?? record.id) && rights.allow('view', record))
      .sort((one, other) => other.id - one.id)
      .map((record) => (resumable.has(record.id) ? { ...record, can_resume: true } : record));
    return this.presenter.all(listed.slice(skip, skip + results), position);
  }

  async target({ query: { at, ...query }, rights }: Call<Routes['rolloutTarget']>): Promise<Rollout[]> {
    await requireKnown(this.log, query);
    const latest = await this.rollouts.latestRecords(query, await positionAt(this.log, at));
    const deciding = byScope(latest.filter((record) => rights.allow('view', record))).flatMap(decidingIn);
    return this.presenter.all(deciding);
  }

  async history({ query, rights }: Call<Routes['rolloutHistory']>): Promise<Rollout[]> {
    await requireKnown(this.log, query);
    const records = await this.rollouts.history(query, rights.visibleBranches(query.hardware));
    // Each record is told as it was made, so none says what the rollout needs now.
    return (await this.presenter.all(records)).map((rollout) => ({
      ...rollout,
      needs_approval: undefined,
      widening: undefined,
    }));
  }

  /** Of the rollouts that were paused after they were superseded: all of them, and the stones that still hold devices. */
  private async latePauses(
    records: RolloutRecord[],
    until: number,
  ): Promise<Record<'resumable' | 'holding', Set<number>>> {
    const found = { resumable: new Set<number>(), holding: new Set<number>() };
    // Only one that reached 100% outlasts its successor's start while it is active.
    const candidates = records.filter(({ status, percent }) => status === 'inactive' && percent === 100);
    for (const stream of new Set(candidates.map(streams.scope))) {
      const scope = rules.scopeOf(await this.log.all({ after: 0, until, stream }));
      for (const { id } of scope.filter(rules.isPausedSinceSuperseded)) found.resumable.add(id);
      for (const { id } of rules.holdingStones(scope).filter(rules.isPausedSinceSuperseded)) found.holding.add(id);
    }
    return found;
  }
}

function byScope(records: RolloutRecord[]): RolloutRecord[][] {
  return [...Map.groupBy(records, (record) => streams.scope(record)).values()];
}

function decidingIn(scope: RolloutRecord[]): RolloutRecord[] {
  const records = scope.map((record) => ({ ...record, only: rules.selectorOf(record.selected), record }));
  return records
    .reduce<readonly (typeof records)[number][]>(rules.withRecord, [])
    .map(({ record }) => record)
    .reverse();
}

function currentIn(scope: RolloutRecord[]): RolloutRecord[] {
  const startable = scope.slice(scope.findLastIndex(({ percent }) => percent > 0) + 1);
  return [...decidingIn(scope), ...startable];
}
