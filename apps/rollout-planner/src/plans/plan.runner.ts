import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Loop } from '@pawl/background';
import { PlanRepository } from './plan.repository.ts';
import { PlanService } from './plan.service.ts';

const LOOK_EVERY_MS = 1000;

/** Gives each open plan a loop of its own, so that one which fails or hangs holds up no other. */
@Injectable()
export class PlanRunner implements OnModuleInit, OnModuleDestroy {
  private readonly roster = new Loop('plans', LOOK_EVERY_MS, (stopping) => this.matchOpenPlans(stopping));
  private readonly loops = new Map<number, Loop>();

  constructor(
    private readonly plans: PlanRepository,
    private readonly service: PlanService,
  ) {}

  onModuleInit(): void {
    this.roster.start();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.roster, ...this.loops.values()].map((loop) => loop.stop()));
  }

  private async matchOpenPlans(stopping: AbortSignal): Promise<void> {
    const open = await this.plans.open();
    if (stopping.aborted) return;
    for (const id of open.difference(this.loops)) {
      this.loops.set(id, new Loop(`plan of rollout ${id}`, LOOK_EVERY_MS, () => this.service.act(id)).start());
    }
    for (const [id, loop] of this.loops) {
      if (open.has(id)) continue;
      this.loops.delete(id);
      void loop.stop();
    }
  }
}
