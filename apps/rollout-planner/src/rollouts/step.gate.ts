import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Problem } from '@pawl/api';
import type { Facts } from '@pawl/event-log';
import type { PawlEvent } from '@pawl/events';
import { OldEdgeWatch, type Bus } from '@pawl/jetstream';
import * as rules from '@pawl/rules';
import { BUS, requireSigned } from '@pawl/service-kit';

/** The checks on an expand or a resume that a pure rule can't make. */
@Injectable()
export class StepGate implements OnApplicationShutdown {
  private readonly oldEdges: OldEdgeWatch;

  constructor(@Inject(BUS) bus: Bus) {
    this.oldEdges = new OldEdgeWatch(bus);
  }

  onApplicationShutdown(): void {
    this.oldEdges.close();
  }

  /** Gives the events back, unless they let firmware flow that may not. */
  async pass(facts: Facts, set: rules.RolloutSet, events: PawlEvent[]): Promise<PawlEvent[]> {
    for (const { rollout } of rules.advancedBy(set, events)) await requireSigned(facts, rollout);
    const objection = await this.oldEdgeObjection(set, events);
    if (objection) throw objection;
    return events;
  }

  /** Beside an old edge there may be an old planner, which would start such a rollout for every device, or by itself. */
  async passDrafts(drafts: rules.Scope): Promise<void> {
    const misread = drafts.find(({ percent, only, set }) => percent === 0 && (only ?? set));
    if (misread && (await this.oldEdges.listen()) === 'heard') throw rules.oldEdgeRunning(misread);
  }

  async oldEdgeObjection(set: rules.RolloutSet, events: PawlEvent[]): Promise<Error | undefined> {
    const misread = rules
      .advancedBy(set, events)
      .find(({ scope, rollout }) => rules.wouldMisleadOldEdges(scope, rollout));
    const result = misread && (await this.oldEdges.listen());
    if (misread && result === 'heard') return rules.oldEdgeRunning(misread.rollout);
    if (result !== 'deaf') return undefined;
    return new Problem(
      'unavailable',
      'NATS is away, so Pawl cannot tell whether an older edge would misread this step.',
    );
  }
}
