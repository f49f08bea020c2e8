import { Controller } from '@nestjs/common';
import {
  routes,
  type HawkbitAction,
  type HawkbitDevice,
  type HawkbitGateway,
  type HawkbitHardware,
  type HawkbitImport,
  type Routes,
} from '@pawl/api';
import { Checked, Route, type Call } from '@pawl/service-kit';
import { FleetService } from './fleet.service.ts';
import { TenantService } from './tenant.service.ts';

@Controller()
export class HawkbitController {
  constructor(
    private readonly tenants: TenantService,
    private readonly fleet: FleetService,
  ) {}

  @Route(routes.enableHawkbit)
  enable(@Checked() call: Call<Routes['enableHawkbit']>): Promise<HawkbitHardware> {
    return this.tenants.enable(call);
  }

  @Route(routes.disableHawkbit)
  disable(@Checked() call: Call<Routes['disableHawkbit']>): Promise<void> {
    return this.tenants.disable(call);
  }

  @Route(routes.listHawkbit)
  list(@Checked() call: Call<Routes['listHawkbit']>): Promise<HawkbitHardware[]> {
    return this.tenants.list(call);
  }

  @Route(routes.setGatewayToken)
  setGatewayToken(@Checked() call: Call<Routes['setGatewayToken']>): Promise<HawkbitGateway> {
    return this.tenants.setGatewayToken(call);
  }

  @Route(routes.revokeGatewayToken)
  revokeGatewayToken(@Checked() call: Call<Routes['revokeGatewayToken']>): Promise<void> {
    return this.tenants.revokeGatewayToken(call);
  }

  @Route(routes.importHawkbit)
  import(@Checked() call: Call<Routes['importHawkbit']>): Promise<HawkbitImport> {
    return this.fleet.import(call);
  }

  @Route(routes.listHawkbitDevices)
  devices(@Checked() call: Call<Routes['listHawkbitDevices']>): Promise<HawkbitDevice[]> {
    return this.fleet.devices(call);
  }

  @Route(routes.listHawkbitActions)
  actions(@Checked() call: Call<Routes['listHawkbitActions']>): Promise<HawkbitAction[]> {
    return this.fleet.actions(call);
  }
}
