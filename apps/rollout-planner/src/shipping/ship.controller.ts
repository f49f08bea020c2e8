import { Controller } from '@nestjs/common';
import { routes, type Protection, type Routes, type Shipment } from '@pawl/api';
import { Checked, Route, type Call } from '@pawl/service-kit';
import { ProtectionService } from './protection.service.ts';
import { ShipService } from './ship.service.ts';

@Controller()
export class ShipController {
  constructor(
    private readonly shipments: ShipService,
    private readonly protections: ProtectionService,
  ) {}

  @Route(routes.ship)
  ship(@Checked() call: Call<Routes['ship']>): Promise<Shipment> {
    return this.shipments.ship(call);
  }

  @Route(routes.promoteRollout)
  promote(@Checked() call: Call<Routes['promoteRollout']>): Promise<Shipment> {
    return this.shipments.promote(call);
  }

  @Route(routes.protectBranch)
  protect(@Checked() call: Call<Routes['protectBranch']>): Promise<Protection[]> {
    return this.protections.protect(call);
  }

  @Route(routes.unprotectBranch)
  unprotect(@Checked() call: Call<Routes['unprotectBranch']>): Promise<Protection[]> {
    return this.protections.unprotect(call);
  }

  @Route(routes.listProtections)
  listProtections(@Checked() call: Call<Routes['listProtections']>): Promise<Protection[]> {
    return this.protections.list(call);
  }
}
