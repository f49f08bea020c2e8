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

  /** The key is derived, so asking again gives the same one. The log only notes which fleet key devices now depend on. */
  @Route(routes.deviceKey)
  async key(@Checked() { actor, query }: Call<Routes['deviceKey']>): Promise<DeviceKey> {
    await requireKnown(this.log, query);
    const key_id = this.fleetKey.id;
    await this.log.execute(actor, async (facts) =>
      (await facts.newest('fleet_key.adopted'))?.data.key_id === key_id
        ? []
        : [{ type: 'fleet_key.adopted', data: { key_id } }],
    );
    return { key: this.fleetKey.deviceKey(query.hardware, query.deviceid) };
  }
}
