import { Controller } from '@nestjs/common';
import {
  routes,
  type Attempt,
  type Device,
  type DeviceCount,
  type DeviceEvent,
  type Explanation,
  type FailureGroup,
  type Impact,
  type LabelCount,
  type RolloutFunnel,
  type Routes,
  type VersionCount,
} from '@pawl/api';
import { Checked, Route, type Call } from '@pawl/service-kit';
import { DeviceService } from './devices/device.service.ts';
import { TimelineService } from './devices/timeline.service.ts';
import { ExplainService } from './explain/explain.service.ts';
import { FailureService } from './rollouts/failure.service.ts';
import { FunnelService } from './rollouts/funnel.service.ts';
import { ImpactService } from './rollouts/impact.service.ts';

@Controller()
export class FleetController {
  constructor(
    private readonly devices: DeviceService,
    private readonly timelines: TimelineService,
    private readonly funnels: FunnelService,
    private readonly failures: FailureService,
    private readonly impacts: ImpactService,
    private readonly explainer: ExplainService,
  ) {}

  @Route(routes.fleetDevices)
  listDevices(@Checked() call: Call<Routes['fleetDevices']>): Promise<Device[]> {
    return this.devices.list(call);
  }

  @Route(routes.fleetVersions)
  versions(@Checked() call: Call<Routes['fleetVersions']>): Promise<VersionCount[]> {
    return this.devices.versions(call);
  }

  @Route(routes.fleetLabels)
  labels(@Checked() call: Call<Routes['fleetLabels']>): Promise<LabelCount[]> {
    return this.devices.labels(call);
  }

  @Route(routes.fleetCount)
  count(@Checked() { query }: Call<Routes['fleetCount']>): Promise<DeviceCount> {
    return this.devices.count(query);
  }

  @Route(routes.deviceTimeline)
  timeline(@Checked() call: Call<Routes['deviceTimeline']>): Promise<DeviceEvent[]> {
    return this.timelines.timeline(call);
  }

  @Route(routes.rolloutFunnel)
  funnel(@Checked() { query }: Call<Routes['rolloutFunnel']>): Promise<RolloutFunnel> {
    return this.funnels.funnel(query.rollout_id, query.only);
  }

  @Route(routes.rolloutAttempts)
  attempts(@Checked() { query }: Call<Routes['rolloutAttempts']>): Promise<Attempt[]> {
    return this.funnels.list(query);
  }

  @Route(routes.rolloutFailures)
  failureGroups(@Checked() { query }: Call<Routes['rolloutFailures']>): Promise<FailureGroup[]> {
    return this.failures.groups(query.rollout_id);
  }

  @Route(routes.expandImpact)
  impact(@Checked() call: Call<Routes['expandImpact']>): Promise<Impact> {
    return this.impacts.impact(call);
  }

  @Route(routes.explain)
  explain(@Checked() call: Call<Routes['explain']>): Promise<Explanation> {
    return this.explainer.explain(call);
  }
}
