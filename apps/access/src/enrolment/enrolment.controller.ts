import { Controller } from '@nestjs/common';
import { routes, type Enrolment, type Routes } from '@pawl/api';
import { Checked, Route, type Advice, type Call } from '@pawl/service-kit';
import { DeviceLifeService } from './device-life.service.ts';
import { EnrolmentService } from './enrolment.service.ts';

@Controller()
export class EnrolmentController {
  constructor(
    private readonly enrolments: EnrolmentService,
    private readonly lives: DeviceLifeService,
  ) {}

  @Route(routes.createEnrolment)
  create(@Checked() call: Call<Routes['createEnrolment']>): Promise<Enrolment> {
    return this.enrolments.create(call);
  }

  @Route(routes.listEnrolments)
  list(@Checked() call: Call<Routes['listEnrolments']>): Promise<Enrolment[]> {
    return this.enrolments.list(call);
  }

  @Route(routes.revokeEnrolment)
  revoke(@Checked() call: Call<Routes['revokeEnrolment']>): Promise<Enrolment> {
    return this.enrolments.revoke(call);
  }

  @Route(routes.resetDevice)
  reset(@Checked() call: Call<Routes['resetDevice']>): Promise<Advice> {
    return this.lives.reset(call);
  }

  @Route(routes.decommissionDevice)
  decommission(@Checked() call: Call<Routes['decommissionDevice']>): Promise<Advice> {
    return this.lives.decommission(call);
  }
}
