import { Controller } from '@nestjs/common';
import { routes, type Rollout, type Routes } from '@pawl/api';
import { Checked, Route, type Call } from '@pawl/service-kit';
import { RolloutQueries } from './rollout.queries.ts';
import { RolloutService } from './rollout.service.ts';

@Controller()
export class RolloutController {
  constructor(
    private readonly rollouts: RolloutService,
    private readonly queries: RolloutQueries,
  ) {}

  @Route(routes.createRollout)
  create(@Checked() call: Call<Routes['createRollout']>): Promise<Rollout> {
    return this.rollouts.create(call);
  }

  @Route(routes.expandRollout)
  expand(@Checked() call: Call<Routes['expandRollout']>): Promise<Rollout> {
    return this.rollouts.expand(call);
  }

  @Route(routes.pauseRollout)
  pause(@Checked() call: Call<Routes['pauseRollout']>): Promise<Rollout> {
    return this.rollouts.pause(call);
  }

  @Route(routes.resumeRollout)
  resume(@Checked() call: Call<Routes['resumeRollout']>): Promise<Rollout> {
    return this.rollouts.resume(call);
  }

  @Route(routes.widenRollout)
  widen(@Checked() call: Call<Routes['widenRollout']>): Promise<Rollout> {
    return this.rollouts.widen(call);
  }

  @Route(routes.approveRollout)
  approve(@Checked() call: Call<Routes['approveRollout']>): Promise<Rollout> {
    return this.rollouts.approve(call);
  }

  @Route(routes.listRollouts)
  list(@Checked() call: Call<Routes['listRollouts']>): Promise<Rollout[]> {
    return this.queries.list(call);
  }

  @Route(routes.rolloutTarget)
  target(@Checked() call: Call<Routes['rolloutTarget']>): Promise<Rollout[]> {
    return this.queries.target(call);
  }

  @Route(routes.rolloutHistory)
  history(@Checked() call: Call<Routes['rolloutHistory']>): Promise<Rollout[]> {
    return this.queries.history(call);
  }
}
