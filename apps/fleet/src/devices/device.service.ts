import { Injectable } from '@nestjs/common';
import type { Device, Query, Routes, VersionCount } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { requireKnown } from '@pawl/storage-server';
import { LiveTargets } from '../live-targets.ts';
import { DeviceRepository, RECENT_MS } from './device.repository.ts';

@Injectable()
export class DeviceService {
  constructor(
    private readonly log: EventLog,
    private readonly devices: DeviceRepository,
    private readonly targets: LiveTargets,
  ) {}

  async list(query: Query<Routes['fleetDevices']>): Promise<Device[]> {
    const { hardware } = query;
    await requireKnown(this.log, query);
    const { index } = await this.targets.current();
    return (await this.devices.list(query)).map(({ deviceid, record }) => ({
      hardware,
      deviceid,
      branch: index.branchOf(hardware, deviceid),
      last_seen: record.last_seen,
      shared_id: (record.shared_at ?? 0) > Date.now() - RECENT_MS,
      slots: Object.entries(record.slots).map(([slot, { installed, report }]) => ({
        slot,
        version: installed ?? null,
        report: report ? { ...report, failure: report.failure ?? null } : null,
      })),
    }));
  }

  async versions(query: Query<Routes['fleetVersions']>): Promise<VersionCount[]> {
    await requireKnown(this.log, query);
    return this.devices.versions(query);
  }
}
