import { Logger } from '@nestjs/common';
import type { LoggedEvent } from '@pawl/events';
import type { FleetKeys } from '@pawl/protocol';
import { describeError } from '@pawl/text';

/** Loads each fleet key that the log adopts, and knows which are retired. */
export class KeyLifetimes {
  private readonly acceptedUntil = new Map<string, number>();

  constructor(private readonly keys: FleetKeys | undefined) {}

  apply({ type, data }: LoggedEvent): void {
    if (type === 'fleet_key.retired') this.acceptedUntil.set(data.key_id, data.accepted_until);
    if (type !== 'fleet_key.adopted' || this.keys?.find(data.key_id)) return;
    try {
      this.keys?.reload();
    } catch (error) {
      // To fail here would stop the edge from hearing pauses.
      new Logger('updater-edge').error(`Can't load the fleet key ${data.key_id}: ${describeError(error)}`);
    }
  }

  isRetired(keyId: string): boolean {
    const until = this.acceptedUntil.get(keyId);
    return until !== undefined && Date.now() >= until;
  }
}
