import { Controller } from '@nestjs/common';
import { routes, type DeviceKey, type Routes } from '@pawl/api';
import { FleetKey } from '@pawl/device-signature';
import { EventLog } from '@pawl/event-log';
import { Checked, requireKnown, Route, type Call } from '@pawl/storage-server';

@Controller()
export class DeviceKeyController {
  constructor(
    private readonly log: EventLog,
    private readonly fleetKey: FleetKey,
  ) {}

  /** The key is derived, so nothing is stored and asking again gives the same one. */
  @Route(routes.deviceKey)
  async key(@Checked() { query }: Call<Routes['deviceKey']>): Promise<DeviceKey> {
    await requireKnown(this.log, query);
    return { key: this.fleetKey.deviceKey(query.hardware, query.deviceid) };
  }
}
