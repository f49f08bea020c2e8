import { Injectable } from '@nestjs/common';
import type { Device, DeviceCount, LabelCount, Query, Routes, VersionCount } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { matches, selectorOf, type DeviceSet, type Rights } from '@pawl/rules';
import { requireKnown, type Call } from '@pawl/service-kit';
import { LiveTargets } from '../live-targets.ts';
import { DeviceRepository, RECENT_MS } from './device.repository.ts';

const [MOST_KEYS, MOST_VALUES] = [64, 32];

@Injectable()
export class DeviceService {
  constructor(
    private readonly log: EventLog,
    private readonly devices: DeviceRepository,
    private readonly targets: LiveTargets,
  ) {}

  async list({ query, rights }: Call<Routes['fleetDevices']>): Promise<Device[]> {
    const { hardware } = query;
    await requireKnown(this.log, query);
    const { index } = await this.targets.current();
    const devices = await this.devices.list(query, await this.visibleTo(rights, hardware));
    return devices.map(({ deviceid, record }) => ({
      hardware,
      deviceid,
      branch: index.branchOf(hardware, deviceid),
      last_seen: record.last_seen,
      shared_id: (record.shared_at ?? 0) > Date.now() - RECENT_MS,
      blocked: index.isBlocked(hardware, deviceid),
      labels: record.labels,
      key_id: record.key_id ?? null,
      slots: Object.entries(record.slots).map(([slot, { installed, report }]) => ({
        slot,
        version: installed ?? null,
        report: report ? { ...report, failure: report.failure ?? null } : null,
      })),
    }));
  }

  async versions({ query, rights }: Call<Routes['fleetVersions']>): Promise<VersionCount[]> {
    await requireKnown(this.log, query);
    const visible = await this.visibleTo(rights, query.hardware);
    return visible ? this.devices.versionsAmong(query, visible) : this.devices.versions(query);
  }

  async count(query: Query<Routes['fleetCount']>): Promise<DeviceCount> {
    const { hardware, slot, branch } = query;
    await requireKnown(this.log, query);
    const { index } = await this.targets.current();
    const wanted = branch === undefined ? undefined : index.devicesOn(hardware, [branch]);
    const { devices, weight } = await this.devices.sample(hardware, slot, wanted);
    const selector = selectorOf(query.only);
    const within = devices.filter(
      ({ deviceid, stated, installed }) =>
        (!branch || index.branchOf(hardware, deviceid) === branch) && matches(selector, stated, installed),
    );
    return { devices: Math.round(within.length * weight), estimated: weight !== 1 };
  }

  async labels({ query: { hardware }, rights }: Call<Routes['fleetLabels']>): Promise<LabelCount[]> {
    await requireKnown(this.log, { hardware });
    const { index } = await this.targets.current();
    const { devices, weight } = await this.devices.sample(hardware, undefined, await this.visibleTo(rights, hardware));
    const visible = devices.filter(({ deviceid }) =>
      rights.allow('view', { hardware, branch: index.branchOf(hardware, deviceid) }),
    );
    const stated = visible.flatMap(({ labels = {} }) => Object.entries(labels));
    return commonest(stated, 0, MOST_KEYS).flatMap(([key, ofKey]) =>
      commonest(ofKey, 1, MOST_VALUES).map(([value, { length }]) => ({
        key,
        value,
        devices: Math.round(length * weight),
        estimated: weight !== 1,
      })),
    );
  }

  /** Undefined stands for every device. */
  private async visibleTo(rights: Rights, hardware: string): Promise<DeviceSet | undefined> {
    const branches = rights.visibleBranches(hardware);
    return branches && (await this.targets.current()).index.devicesOn(hardware, branches);
  }
}

/** Groups labels by their key or their value. */
function commonest(labels: [string, string][], part: 0 | 1, limit: number): [string, [string, string][]][] {
  const groups = [...Map.groupBy(labels, (label) => label[part])];
  return groups
    .sort(([one, ones], [other, others]) => others.length - ones.length || one.localeCompare(other))
    .slice(0, limit);
}
