import { Injectable } from '@nestjs/common';
import type { Rollout, Routes } from '@pawl/api';
import { EventLog, type Facts } from '@pawl/event-log';
import { streams, type LoggedEvent, type PawlEvent } from '@pawl/events';
import * as rules from '@pawl/rules';
import { readProtected, readSet, requireKnown, requireSigned, type Call } from '@pawl/service-kit';
import { freshSeed, nextRolloutId, requireWholeStone } from './new-rollouts.ts';
import { RolloutPresenter } from './rollout.presenter.ts';
import { RolloutRepository, type RolloutRecord } from './rollout.repository.ts';
import { StepGate } from './step.gate.ts';

@Injectable()
export class RolloutService {
  constructor(
    private readonly log: EventLog,
    private readonly rollouts: RolloutRepository,
    private readonly presenter: RolloutPresenter,
    private readonly gate: StepGate,
  ) {}

  async create({ actor, query, rights }: Call<Routes['createRollout']>): Promise<Rollout> {
    await requireKnown(this.log, query);
    requireWholeStone(query.stepping_stone, query.only);
    const [created] = await this.log.execute(actor, async (facts) => {
      const release = rules.releaseOf(await facts.stream(streams.release(query)));
      const events = rules.createRollout(rules.scopeOf(await facts.stream(streams.scope(query))), {
        rolloutId: await nextRolloutId(facts),
        firmware: rules.availableFirmware(release, query),
        branch: query.branch,
        steppingStone: query.stepping_stone,
        only: query.only,
        freshSeed: freshSeed(),
      });
      await requireSigned(facts, query);
      await this.gate.passDrafts(rules.scopeOf(events));
      return events;
    });
    const { data, position } = created as LoggedEvent<'rollout.created'>;
    return this.presenter.advised(await this.rollouts.recordAt(data.rollout_id, position), rights);
  }

  expand(call: Call<Routes['expandRollout']>): Promise<Rollout> {
    return this.change(call, async (set, facts) =>
      rules.expandSet(set, call.query.percent, await readProtected(facts, set[0].rollout.hardware)),
    );
  }

  pause(call: Call<Routes['pauseRollout']>): Promise<Rollout> {
    return this.change(call, rules.pauseSet);
  }

  resume(call: Call<Routes['resumeRollout']>): Promise<Rollout> {
    return this.change(call, rules.resumeSet);
  }

  async widen(call: Call<Routes['widenRollout']>): Promise<Rollout> {
    const rollout = await this.change(call, async (set, facts) =>
      rules.widenSet(set, call.query.only, await readProtected(facts, set[0].rollout.hardware)),
    );
    if (!rollout.needs_approval) return rollout;
    return { ...rollout, warning: `This waits for a second person: pawl rollout approve --rollout-id ${rollout.id}` };
  }

  approve(call: Call<Routes['approveRollout']>): Promise<Rollout> {
    return this.change(call, async (set, facts) => {
      const history = await facts.stream(streams.scope(set[0].rollout));
      return rules.approveSet(set, { approver: call.actor, history, only: call.query.only });
    });
  }

  /** Answers with the rollout as this command left it, whatever others have done to it since. */
  private async change(
    call: Call<Routes['pauseRollout' | 'resumeRollout' | 'expandRollout' | 'widenRollout' | 'approveRollout']>,
    decide: (set: rules.RolloutSet, facts: Facts) => PawlEvent[] | Promise<PawlEvent[]>,
  ): Promise<Rollout> {
    const id = call.query.rollout_id;
    const scope = await this.rollouts.scopeOf(id);
    let seen: number | undefined;
    const changes = await this.log.execute(call.actor, async (facts) => {
      const set = await readSet(facts, scope, id);
      seen = set[0].position;
      const events = await this.gate.pass(facts, set, await decide(set, facts));
      if (rules.advancedBy(set, events).length > 0) call.requireSenderWaits();
      return events;
    });
    const record = await this.rollouts.recordAt(id, changes.at(-1)?.position ?? seen ?? Number.MAX_SAFE_INTEGER);
    const isFirstStep = changes.some(({ position }) => position === record.position) && (await this.wasDraft(record));
    return isFirstStep ? this.presenter.advised(record, call.rights) : this.presenter.one(record);
  }

  private async wasDraft({ id, position, status }: RolloutRecord): Promise<boolean> {
    return status === 'active' && (await this.rollouts.recordAt(id, position - 1)).percent === 0;
  }
}
