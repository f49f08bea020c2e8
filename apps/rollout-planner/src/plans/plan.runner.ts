import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Loop } from '@pawl/runtime';
import { PlanService } from './plan.service.ts';
import { PlanTriage } from './plan.triage.ts';

const LOOK_EVERY_MS = 1000;

/** Gives each plan that is due a loop of its own, so that one which fails or hangs holds up no other. */
@Injectable()
export class PlanRunner implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly roster = new Loop('plans', LOOK_EVERY_MS, (stopping) => this.matchDuePlans(stopping));
  private readonly loops = new Map<number, Loop>();

  constructor(
    private readonly triage: PlanTriage,
    private readonly service: PlanService,
  ) {}

  /** Late, so that a fleet service in the same process is listening. */
  onApplicationBootstrap(): void {
    this.roster.start();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.roster, ...this.loops.values()].map((loop) => loop.stop()));
  }

  private async matchDuePlans(stopping: AbortSignal): Promise<void> {
    const due = await this.triage.due();
    if (stopping.aborted) return;
    for (const id of due.difference(this.loops)) {
      this.loops.set(id, new Loop(`plan of rollout ${id}`, LOOK_EVERY_MS, () => this.review(id)).start());
    }
    for (const [id, loop] of this.loops) {
      if (due.has(id)) continue;
      this.loops.delete(id);
      void loop.stop();
    }
  }

  private async review(id: number): Promise<void> {
    await this.service.act(id);
    this.triage.reviewed(id);
  }
}
