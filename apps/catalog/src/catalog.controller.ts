import { Controller } from '@nestjs/common';
import { routes, type Firmware, type Hardware, type Pruning, type Routes } from '@pawl/api';
import { Checked, Route, type Call } from '@pawl/service-kit';
import { CatalogService } from './catalog.service.ts';
import { PruneService } from './prune.service.ts';

@Controller()
export class CatalogController {
  constructor(
    private readonly catalog: CatalogService,
    private readonly pruner: PruneService,
  ) {}

  @Route(routes.createHardware)
  createHardware(@Checked() call: Call<Routes['createHardware']>): Promise<Hardware> {
    return this.catalog.createHardware(call);
  }

  @Route(routes.listHardware)
  listHardware(@Checked() call: Call<Routes['listHardware']>): Promise<Hardware[]> {
    return this.catalog.listHardware(call);
  }

  @Route(routes.listFirmware)
  listFirmware(@Checked() call: Call<Routes['listFirmware']>): Promise<Firmware[]> {
    return this.catalog.listFirmware(call);
  }

  @Route(routes.deleteFirmware)
  deleteFirmware(@Checked() call: Call<Routes['deleteFirmware']>): Promise<void> {
    return this.catalog.deleteFirmware(call);
  }

  @Route(routes.pruneFirmware)
  pruneFirmware(@Checked() call: Call<Routes['pruneFirmware']>): Promise<Pruning> {
    return this.pruner.prune(call);
  }
}
