import { Inject, Injectable } from '@nestjs/common';
import { verdictsInquiry, type Bus } from '@pawl/jetstream';
import { couldPause, couldStep, type Verdicts } from '@pawl/rules';
import { BUS } from '@pawl/service-kit';
import { GuardMonitor } from './guard.monitor.ts';
import { PlanRoster, type OpenPlan } from './plan.roster.ts';

/** Keeps a question and its answer far under the 1 MiB that NATS carries. */
const ROLLOUTS_PER_QUESTION = 5000;
const BLIND_LOOKS = 10;

/** Picks the plans that are worth a review now. All the others together cost one small question. */
@Injectable()
export class PlanTriage {
  private turn = 0;

  constructor(
    private readonly roster: PlanRoster,
    private readonly monitor: GuardMonitor,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  async due(): Promise<Set<number>> {
    const plans = await this.roster.current();
    const begun = plans.filter(({ rollout }) => rollout.percent > 0);
    this.monitor.watch(idsOf(begun));
    const stepping = plans.filter((plan) => couldStep(plan, plan.halts, Date.now()));
    // The review of one member is that of its whole set.
    const due = [...stepping, ...(await this.suspects(begun))];
    return new Set(due.map(({ rollout }) => rollout.set?.[0]?.rollout_id ?? rollout.id));
  }

  private async suspects(plans: OpenPlan[]): Promise<OpenPlan[]> {
    const verdicts = await this.verdictsOn(idsOf(plans)).catch(() => undefined);
    if (!verdicts) {
      this.monitor.gotNoEvidence();
      return this.nextFew(plans);
    }
    const { suspect = [], clear = [] } = Object.groupBy(plans, (plan) =>
      couldPause(plan, verdicts.get(plan.rollout.id)) ? 'suspect' : 'clear',
    );
    this.monitor.checked(idsOf(clear));
    return suspect;
  }

  private async verdictsOn(ids: number[]): Promise<Map<number, Verdicts>> {
    const verdicts = new Map<number, Verdicts>();
    for (let start = 0; start < ids.length; start += ROLLOUTS_PER_QUESTION) {
      const answer = await verdictsInquiry.ask(this.bus, ids.slice(start, start + ROLLOUTS_PER_QUESTION));
      for (const ofRollout of answer) verdicts.set(ofRollout.rollout_id, ofRollout);
    }
    return verdicts;
  }

  /** A fleet service of release 0.1.0 gives evidence but no verdicts. If it gives neither, these reviews log the cause. */
  private nextFew(plans: OpenPlan[]): OpenPlan[] {
    const start = (this.turn++ * BLIND_LOOKS) % plans.length;
    return [...plans.slice(start), ...plans.slice(0, start)].slice(0, BLIND_LOOKS);
  }
}

function idsOf(plans: OpenPlan[]): number[] {
  return plans.map(({ rollout }) => rollout.id);
}
