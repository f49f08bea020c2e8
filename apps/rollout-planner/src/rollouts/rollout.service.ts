import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { withDownloadUrl, type Rollout, type Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams, type PawlEvent } from '@pawl/events';
import { DownloadLinks } from '@pawl/image-store';
import * as rules from '@pawl/rules';
import { positionAt, requireKnown, requireSigned, type Call } from '@pawl/storage-server';
import { RolloutRepository, type RolloutRecord } from './rollout.repository.ts';

@Injectable()
export class RolloutService {
  constructor(
    private readonly log: EventLog,
    private readonly rollouts: RolloutRepository,
    private readonly links: DownloadLinks,
  ) {}

  async create({ actor, query }: Call<Routes['createRollout']>): Promise<Rollout> {
    await requireKnown(this.log, query);
    let rolloutId = 0;
    const [created] = await this.log.execute(actor, async (facts) => {
      const release = rules.releaseOf(await facts.stream(streams.release(query)));
      const scope = rules.scopeOf(await facts.stream(streams.scope(query)));
      rolloutId = ((await facts.newest('rollout.created'))?.data.rollout_id ?? 0) + 1;
      const events = rules.createRollout(scope, {
        rolloutId,
        firmware: rules.registeredFirmware(release, query),
        branch: query.branch,
        steppingStone: query.stepping_stone,
        freshSeed: randomBytes(8).toString('hex'),
      });
      await requireSigned(facts, query);
      return events;
    });
    return this.present(await this.rollouts.recordAt(rolloutId, created?.position ?? 0));
  }

  expand({ actor, query }: Call<Routes['expandRollout']>): Promise<Rollout> {
    return this.change(actor, query.rollout_id, ({ scope, rollout }) =>
      rules.expandRollout(scope, rollout.id, query.percent),
    );
  }

  pause({ actor, query }: Call<Routes['pauseRollout']>): Promise<Rollout> {
    return this.change(actor, query.rollout_id, rules.pauseByHand);
  }

  resume({ actor, query }: Call<Routes['resumeRollout']>): Promise<Rollout> {
    return this.change(actor, query.rollout_id, ({ scope, rollout }) => rules.resumeRollout(scope, rollout.id));
  }

  async list({ query, rights }: Call<Routes['listRollouts']>): Promise<Rollout[]> {
    const { hardware, rollout_id, current, at, results, skip } = query;
    await requireKnown(this.log, query);
    // Whether one rollout is current depends on the others.
    const filters = { hardware, id: current ? undefined : rollout_id };
    const latest = await this.rollouts.latestRecords(filters, await positionAt(this.log, at));
    const listed = (current ? byScope(latest).flatMap(currentIn) : latest)
      .filter((record) => record.id === (rollout_id ?? record.id) && rights.allow('view', record))
      .sort((one, other) => other.id - one.id);
    return Promise.all(listed.slice(skip, skip + results).map((record) => this.present(record)));
  }

  async target({ query: { at, ...query }, rights }: Call<Routes['rolloutTarget']>): Promise<Rollout[]> {
    await requireKnown(this.log, query);
    const latest = await this.rollouts.latestRecords(query, await positionAt(this.log, at));
    const deciding = byScope(latest.filter((record) => rights.allow('view', record))).flatMap(decidingIn);
    return Promise.all(deciding.map((record) => this.present(record)));
  }

  async history({ query, rights }: Call<Routes['rolloutHistory']>): Promise<Rollout[]> {
    await requireKnown(this.log, query);
    const records = await this.rollouts.history(query, rights.visibleBranches(query.hardware));
    return Promise.all(records.map((record) => this.present(record)));
  }

  /** Answers with the rollout as this command left it, whatever others have done to it since. */
  private async change(
    actor: string,
    id: number,
    decide: (planned: rules.PlannedRollout) => PawlEvent[],
  ): Promise<Rollout> {
    const scopeId = await this.rollouts.scopeOf(id);
    if (!scopeId) throw rules.rolloutNotFound(id);
    let seen = 0;
    const [changed] = await this.log.execute(actor, async (facts) => {
      const history = await facts.stream(streams.scope(scopeId));
      seen = history.at(-1)?.position ?? 0;
      const planned = rules.planOf(history, id);
      const events = decide(planned);
      const isSpreading = events.some(({ type }) => type === 'rollout.expanded' || type === 'rollout.resumed');
      if (isSpreading) await requireSigned(facts, planned.rollout);
      return events;
    });
    return this.present(await this.rollouts.recordAt(id, changed?.position ?? seen));
  }

  private async present(record: RolloutRecord): Promise<Rollout> {
    return { ...record, firmware: await withDownloadUrl(record.firmware, this.links) };
  }
}

function byScope(records: RolloutRecord[]): RolloutRecord[][] {
  return [...Map.groupBy(records, (record) => streams.scope(record)).values()];
}

function decidingIn(scope: RolloutRecord[]): RolloutRecord[] {
  return scope.reduce<readonly RolloutRecord[]>(rules.withRecord, []).toReversed();
}

function currentIn(scope: RolloutRecord[]): RolloutRecord[] {
  const startable = scope.slice(scope.findLastIndex(({ percent }) => percent > 0) + 1);
  return [...decidingIn(scope), ...startable];
}
