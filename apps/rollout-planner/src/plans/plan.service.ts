import { Inject, Injectable } from '@nestjs/common';
import { planSettingsOf, type Reply, type Routes } from '@pawl/api';
import { EventLog, type Facts } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { evidenceInquiry, type Bus } from '@pawl/jetstream';
import { SYSTEM_ACTOR } from '@pawl/protocol';
import * as rules from '@pawl/rules';
import { BUS, manifestRefusal, readProtected, readSet, requireSigned, type Call } from '@pawl/service-kit';
import { RolloutRepository } from '../rollouts/rollout.repository.ts';
import { StepGate } from '../rollouts/step.gate.ts';
import { GuardMonitor } from './guard.monitor.ts';

export type PlanStatus = Reply<Routes['planStatus']>;

/** In the order of a set's members. */
type SetEvidence = (rules.Evidence | undefined)[];

@Injectable()
export class PlanService {
  constructor(
    private readonly log: EventLog,
    private readonly rollouts: RolloutRepository,
    private readonly monitor: GuardMonitor,
    private readonly gate: StepGate,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  async set({ actor, query }: Call<Routes['planRollout']>): Promise<PlanStatus> {
    await this.log.execute(actor, async (facts) => {
      const set = await this.read(facts, query.rollout_id);
      // One that has begun may still be given a guard.
      for (const { rollout } of set) if (rollout.percent === 0) await requireSigned(facts, rollout);
      await this.gate.passDrafts(set.map(({ rollout }) => rollout));
      return rules.planSet(set, planSettingsOf(query));
    });
    return this.status(query.rollout_id);
  }

  async cancel({ actor, query: { rollout_id } }: Call<Routes['cancelPlan']>): Promise<PlanStatus> {
    await this.log.execute(actor, async (facts) => rules.cancelSetPlan(await this.read(facts, rollout_id)));
    return this.status(rollout_id);
  }

  async status(rollout_id: number): Promise<PlanStatus> {
    const set = await this.read(this.log, rollout_id);
    // The review says so itself when evidence is missing.
    const answers = await this.ask(set).catch(() => []);
    const { state, evidence, events = [], isSettled: settled, ...review } = await this.review(this.log, set, answers);
    const detail = (await this.gate.oldEdgeObjection(set, events))?.message ?? review.detail;
    return { rollout_id, state, detail, settings: set[0].plan?.settings, evidence, settled, commands: review.commands };
  }

  /** Takes the step that is due, if any. If a person or another planner gets in first, it asks and decides afresh. */
  async act(rolloutId: number): Promise<void> {
    const steps = await this.log.execute(SYSTEM_ACTOR, async (facts) => {
      const set = await this.read(facts, rolloutId);
      const { events = [] } = await this.review(facts, set, await this.ask(set));
      this.monitor.checked(set.map(({ rollout }) => rollout.id));
      return this.gate.pass(facts, set, events);
    });
    for (const { type, data } of steps) {
      if (type !== 'rollout.paused' || !data.evidence) continue;
      const rollout = `rollout ${data.rollout_id} (${data.version}) on ${rules.describeScope(data)}`;
      this.monitor.paused(rollout, rules.describeFailures(data.evidence));
    }
  }

  private async read(facts: Facts, rolloutId: number): Promise<rules.RolloutSet> {
    return readSet(facts, await this.rollouts.scopeOf(rolloutId), rolloutId);
  }

  private async ask(set: rules.RolloutSet): Promise<SetEvidence> {
    try {
      return await Promise.all(
        set.map(rules.evidenceNeeded).map(async (request) => request && (await evidenceInquiry.ask(this.bus, request))),
      );
    } catch (error) {
      this.monitor.gotNoEvidence();
      throw error;
    }
  }

  private async review(facts: Facts, set: rules.RolloutSet, evidence: SetEvidence): Promise<rules.Review> {
    const { hardware } = set[0].rollout;
    const halts = rules.haltsOf(await facts.stream(streams.halts(hardware))).map(({ data }) => data);
    const protectedBranches = await readProtected(facts, hardware);
    const unsigned = await Promise.all(set.map(({ rollout }) => manifestRefusal(facts, rollout)));
    return rules.reviewSet(set, (member) => ({
      now: Date.now(),
      halts,
      evidence: evidence[set.indexOf(member)],
      unsigned: unsigned[set.indexOf(member)],
      unapproved: rules.approvalRefusal(member.rollout, protectedBranches),
    }));
  }
}
