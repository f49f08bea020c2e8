import { Injectable } from '@nestjs/common';
import { Problem, type DeviceKey, type FleetKeyStatus, type Routes } from '@pawl/api';
import { EventLog, type Facts } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { FleetKeys } from '@pawl/protocol';
import * as rules from '@pawl/rules';
import type { Call } from '@pawl/service-kit';
import { requireOwnDevice } from './own-device.ts';

@Injectable()
export class FleetKeyService {
  constructor(
    private readonly log: EventLog,
    private readonly keys: FleetKeys,
  ) {}

  /** The key is derived, so asking again gives the same one. The log only notes which fleet key devices depend on. */
  async deviceKey({ actor, rights, query }: Call<Routes['deviceKey']>): Promise<DeviceKey> {
    const { hardware, deviceid } = query;
    await requireOwnDevice(this.log, rights, query);
    if (rules.blocksOf(await this.log.stream(streams.blocks(hardware))).has(deviceid)) throw rules.deviceBlocked();
    await this.ensureAdopted(actor);
    const current = String((await adoptedKeys(this.log)).at(-1)?.key_id);
    const key = this.keys.find(current);
    if (!key) throw new Problem('unavailable', `The fleet key has just become ${current}. Try again.`);
    return { key: key.deviceKey(hardware, deviceid) };
  }

  async rotate({ actor, query: { overlap_ms } }: Call<Routes['rotateFleetKey']>): Promise<FleetKeyStatus[]> {
    await this.ensureAdopted(actor);
    const isRepeat = await this.log.alreadyAppended(actor);
    if (!isRepeat && !rules.unusedKey(await adoptedKeys(this.log), this.keys.ids)) this.keys.addIfAble();
    const until = overlap_ms === undefined ? undefined : Date.now() + overlap_ms;
    await this.log.execute(actor, async (facts) =>
      rules.rotateFleetKey(await adoptedKeys(facts), this.keys.ids, until),
    );
    return this.list();
  }

  async retire({ actor, query: { key_id, overlap_ms } }: Call<Routes['retireFleetKey']>): Promise<FleetKeyStatus[]> {
    await this.log.execute(actor, async (facts) =>
      rules.retireFleetKey(await adoptedKeys(facts), key_id, Date.now() + overlap_ms),
    );
    return this.list();
  }

  async list(): Promise<FleetKeyStatus[]> {
    const adopted = await adoptedKeys(this.log);
    const held = this.keys.reload().ids;
    const statusOf = (key: rules.AdoptedKey): FleetKeyStatus['status'] => {
      if ((key.accepted_until ?? Infinity) <= Date.now()) return 'retired';
      if (!held.includes(key.key_id)) return 'missing';
      return key === adopted.at(-1) ? 'current' : 'accepted';
    };
    const unused = held.filter((id) => !adopted.some(({ key_id }) => key_id === id));
    return [
      ...adopted.map((key) => ({ ...key, status: statusOf(key) })),
      ...unused.map((key_id) => ({ key_id, status: 'unused' as const })),
    ];
  }

  async ensureAdopted(actor: string): Promise<void> {
    await this.log.execute(actor, async (facts) =>
      rules.ensureFleetKey(await adoptedKeys(facts), this.keys.reload().ids),
    );
  }
}

async function adoptedKeys(facts: Facts): Promise<rules.AdoptedKey[]> {
  return rules.adoptedKeysOf(await facts.stream(streams.fleetKeys()));
}
