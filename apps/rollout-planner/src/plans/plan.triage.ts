import { Inject, Injectable } from '@nestjs/common';
import { verdictsInquiry, type Bus } from '@pawl/jetstream';
import { couldPause, couldStep, restBetweenLooks, watchInterval, type Verdicts } from '@pawl/rules';
import { BUS } from '@pawl/service-kit';
import { GuardMonitor } from './guard.monitor.ts';
import { PlanRoster, type OpenPlan } from './plan.roster.ts';

/** Keeps a question and its answer far under the 1 MiB that NATS carries. */
const ROLLOUTS_PER_QUESTION = 2000;
const BLIND_LOOKS = 10;

/** When a plan's verdicts last changed, and when it was last reviewed. */
interface Notes {
  verdicts: string;
  changedAt: number;
  reviewedAt: number;
}

/** Picks the plans that are worth a review now. All the others together cost one small question. */
@Injectable()
export class PlanTriage {
  private turn = 0;
  private notes = new Map<number, Notes & { leader: number }>();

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
    const due = [...stepping, ...(await this.suspects(begun))];
    return new Set(due.map(leaderOf));
  }

  reviewed(leader: number): void {
    for (const notes of this.notes.values()) if (notes.leader === leader) notes.reviewedAt = Date.now();
  }

  private async suspects(plans: OpenPlan[]): Promise<OpenPlan[]> {
    const verdicts = await this.verdictsOn(idsOf(plans)).catch(() => undefined);
    if (!verdicts) {
      this.monitor.gotNoEvidence();
      return this.nextFew(plans);
    }
    const [now, earlier] = [Date.now(), this.notes];
    this.notes = new Map();
    const { suspect = [], clear = [] } = Object.groupBy(plans, (plan) => {
      const { id } = plan.rollout;
      const notes = updated(earlier.get(id), JSON.stringify([verdicts.get(id), plan.plan, plan.soakBegan]), now);
      this.notes.set(id, { ...notes, leader: leaderOf(plan) });
      const rest = couldPause(plan, verdicts.get(id)) ? restBetweenLooks(now - notes.changedAt) : Infinity;
      return now - notes.reviewedAt >= Math.min(rest, watchInterval(plan, now)) ? 'suspect' : 'clear';
    });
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

function updated(notes: Notes | undefined, verdicts: string, now: number): Notes {
  return notes?.verdicts === verdicts ? notes : { verdicts, changedAt: now, reviewedAt: notes?.reviewedAt ?? now };
}

/** The review of one member is that of its whole set. */
function leaderOf({ rollout }: OpenPlan): number {
  return rollout.set?.[0]?.rollout_id ?? rollout.id;
}

function idsOf(plans: OpenPlan[]): number[] {
  return plans.map(({ rollout }) => rollout.id);
}
