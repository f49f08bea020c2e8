import { Logger } from '@nestjs/common';
import { FleetKey } from '@pawl/device-signature';
import type { EventLog } from '@pawl/event-log';
import type { DataFolder, Settings } from '@pawl/settings';

/** A first start makes the key. Once devices depend on one, making another would lock them all out. */
export async function loadFleetKey(
  settings: Settings,
  folder: DataFolder,
  log: EventLog | undefined,
): Promise<FleetKey> {
  const adopted = (await log?.newest('fleet_key.adopted'))?.data.key_id;
  if (adopted && !settings.PAWL_FLEET_KEY && folder.read('fleet-key') === undefined) {
    throw new Error(
      `Devices have keys from the fleet key ${adopted}, and ${folder.path} has no fleet-key. ` +
        'Restore that file, or set PAWL_FLEET_KEY. With a new key, every device needs a new key too.',
    );
  }
  const key = new FleetKey(settings.PAWL_FLEET_KEY ?? folder.secret('fleet-key'));
  if (adopted && adopted !== key.id) {
    new Logger('pawl').error(
      `Devices have keys from the fleet key ${adopted}, but this one is ${key.id}. They will get 401.`,
    );
  }
  return key;
}
