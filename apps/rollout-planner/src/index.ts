import { Module } from '@nestjs/common';
import { provideProjection, type StorageService } from '@pawl/storage-server';
import { BranchController } from './branches/branch.controller.ts';
import { BranchService } from './branches/branch.service.ts';
import { DeviceBranchRepository } from './branches/device-branch.repository.ts';
import { PLANNER, PlannerConsumer } from './planner.consumer.ts';
import { plannerProjection } from './planner.projection.ts';
import { RolloutController } from './rollouts/rollout.controller.ts';
import { RolloutRepository } from './rollouts/rollout.repository.ts';
import { RolloutService } from './rollouts/rollout.service.ts';

@Module({
  controllers: [RolloutController, BranchController, PlannerConsumer],
  providers: [
    provideProjection(plannerProjection),
    RolloutRepository,
    RolloutService,
    DeviceBranchRepository,
    BranchService,
  ],
})
class PlannerModule {}

export const rolloutPlanner: StorageService = { module: { module: PlannerModule }, consumer: PLANNER };
