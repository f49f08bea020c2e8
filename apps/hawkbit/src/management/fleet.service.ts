import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Problem, type HawkbitAction, type HawkbitDevice, type HawkbitImport, type Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import type { LoggedEvent } from '@pawl/events';
import { profileOf, requireServed, type Action } from '@pawl/rules';
import { Loop } from '@pawl/runtime';
import { requireKnown, type Call } from '@pawl/service-kit';
import { quote } from '@pawl/text';
import { controllerOf, digestOf, keyOf, type WholeRow } from '../store/device-row.ts';
import { DeviceRepository } from '../store/device.repository.ts';
import { readTenants } from './tenant.service.ts';

const SWEEP_EVERY_MS = 2000;
const BATCH = 1000;

@Injectable()
export class FleetService implements OnModuleInit, OnModuleDestroy {
  private readonly sweeps = new Loop('hawkbit decommissioning', SWEEP_EVERY_MS, () => this.forgetDecommissioned());
  private position = 0;

  constructor(
    private readonly log: EventLog,
    private readonly repository: DeviceRepository,
  ) {}

  onModuleInit(): void {
    this.sweeps.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.sweeps.stop();
  }

  async import({ actor, query: { hardware }, body }: Call<Routes['importHawkbit']>): Promise<HawkbitImport> {
    await requireKnown(this.log, { hardware });
    requireDistinct(body.map(({ deviceid }) => deviceid));
    const rows = body.map(({ deviceid, token, version = null }) => ({
      deviceid,
      token_digest: digestOf(keyOf({ hardware, deviceid }), token),
      imported_version: version,
    }));
    const data = { hardware, devices: rows.length };
    // Within the decision, so that a late repeat under an idempotency key can't bring back a replaced token.
    await this.log.execute(actor, async (facts) => {
      requireServed(await readTenants(facts), hardware);
      await this.forgetDecommissioned();
      await this.repository.import(hardware, rows);
      return [{ type: 'hawkbit.devices_imported', data }];
    });
    return data;
  }

  async devices({ query }: Call<Routes['listHawkbitDevices']>): Promise<HawkbitDevice[]> {
    await requireKnown(this.log, query);
    await this.forgetDecommissioned();
    return (await this.repository.list(query)).map(describeDevice);
  }

  async actions({ query }: Call<Routes['listHawkbitActions']>): Promise<HawkbitAction[]> {
    await requireKnown(this.log, query);
    await this.forgetDecommissioned();
    return (await this.repository.listActions(query)).map(({ deviceid, body }) => describeAction(deviceid, body));
  }

  private async forgetDecommissioned(): Promise<void> {
    for (let count = BATCH; count === BATCH;) {
      const filter = { after: this.position, type: 'device.decommissioned' };
      const events = (await this.log.search(filter, 'asc', BATCH)) as LoggedEvent<'device.decommissioned'>[];
      if (events.length > 0) await this.repository.forget(events.map(({ data, position }) => ({ ...data, position })));
      this.position = Math.max(this.position, events.at(-1)?.position ?? 0);
      count = events.length;
    }
  }
}

function requireDistinct(ids: string[]): void {
  const firsts = new Map<string, number>();
  for (const [index, id] of ids.entries()) {
    const first = firsts.get(id);
    if (first !== undefined)
      throw new Problem('bad-body', `The body has ${quote(id)} at both [${first}] and [${index}].`);
    firsts.set(id, index);
  }
}

function describeDevice(row: WholeRow): HawkbitDevice {
  const device = controllerOf(row);
  const { version, labels = {}, failed } = profileOf(device);
  return {
    deviceid: row.deviceid,
    version,
    imported_token: row.token_digest !== null,
    attributes: device.attributes,
    labels,
    failed_versions: failed,
    action: row.actions[0] && describeAction(row.deviceid, row.actions[0]),
  };
}

function describeAction(deviceid: string, action: Action): HawkbitAction {
  const { id, firmware, rolloutId, state, lines, createdAt, updatedAt } = action;
  return {
    action_id: id,
    deviceid,
    slot: firmware.slot,
    version: firmware.version,
    rollout_id: rolloutId,
    state,
    // SWUpdate ends every failure with the same words, so a cause can only come before them.
    detail: lines.at(state === 'failed' ? 0 : -1),
    created_at: createdAt,
    updated_at: updatedAt,
  };
}
