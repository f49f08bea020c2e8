import { Module } from '@nestjs/common';
import { Projection } from '@pawl/event-log';
import { provideProjection, type StorageService } from '@pawl/service-kit';
import { BranchController } from './branches/branch.controller.ts';
import { BranchService } from './branches/branch.service.ts';
import { DeviceBranchRepository } from './branches/device-branch.repository.ts';
import { HaltController } from './halts/halt.controller.ts';
import { HaltRepository } from './halts/halt.repository.ts';
import { HaltService } from './halts/halt.service.ts';
import { PLANNER, PlannerConsumer } from './planner.consumer.ts';
import { plannerProjection } from './planner.projection.ts';
import { GuardMonitor } from './plans/guard.monitor.ts';
import { PlanController } from './plans/plan.controller.ts';
import { PlanRoster } from './plans/plan.roster.ts';
import { PlanRunner } from './plans/plan.runner.ts';
import { PlanService } from './plans/plan.service.ts';
import { PlanTriage } from './plans/plan.triage.ts';
import { RolloutController } from './rollouts/rollout.controller.ts';
import { RolloutPresenter } from './rollouts/rollout.presenter.ts';
import { RolloutQueries } from './rollouts/rollout.queries.ts';
import { RolloutRepository } from './rollouts/rollout.repository.ts';
import { RolloutService } from './rollouts/rollout.service.ts';
import { StepGate } from './rollouts/step.gate.ts';
import { ProtectionService } from './shipping/protection.service.ts';
import { ShipController } from './shipping/ship.controller.ts';
import { ShipService } from './shipping/ship.service.ts';

@Module({
  controllers: [RolloutController, PlanController, ShipController, HaltController, BranchController, PlannerConsumer],
  providers: [
    provideProjection(plannerProjection),
    RolloutRepository,
    RolloutPresenter,
    RolloutQueries,
    RolloutService,
    StepGate,
    ShipService,
    ProtectionService,
    GuardMonitor,
    PlanRoster,
    PlanTriage,
    PlanService,
    PlanRunner,
    HaltRepository,
    HaltService,
    DeviceBranchRepository,
    BranchService,
  ],
})
class PlannerModule {}

export const rolloutPlanner: StorageService = {
  module: { module: PlannerModule },
  consumer: PLANNER,
  migrate: (log) => Projection.open(log, plannerProjection),
};
