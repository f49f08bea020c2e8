import { Injectable } from '@nestjs/common';
import type { Branch, DeviceBranch, DeviceImport, Page, Query, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import * as rules from '@pawl/rules';
import { requireKnown, type Call } from '@pawl/storage-server';
import { DeviceBranchRepository } from './device-branch.repository.ts';

/** No rule ties one assignment to another, so they are appended unguarded and the last one wins. */
@Injectable()
export class BranchService {
  constructor(
    private readonly log: EventLog,
    private readonly devices: DeviceBranchRepository,
  ) {}

  async create({ actor, query }: Call<Routes['createBranch']>): Promise<Branch> {
    await this.log.execute(actor, async (facts) =>
      rules.createBranch(rules.branchesOf(await facts.stream(streams.branches())), query.branch),
    );
    return query;
  }

  async list({ results, skip }: Page): Promise<Branch[]> {
    const branches = rules.branchesOf(await this.log.stream(streams.branches()));
    return branches.slice(skip, skip + results).map((branch) => ({ branch }));
  }

  async addDevices(
    actor: string,
    { hardware, branch }: Query<Routes['addDevices']>,
    ids: string[],
  ): Promise<DeviceImport> {
    await requireKnown(this.log, { hardware, branch });
    const distinct = [...new Set(ids)];
    const current = await this.devices.branchesOf(hardware, distinct);
    const deviceids = distinct.filter((deviceid) => current.get(deviceid) !== branch);
    await this.log.execute(actor, () => rules.addDevices({ hardware, branch, deviceids }));
    return { hardware, branch, devices: distinct.length, changed: deviceids.length };
  }

  async removeDevice({ actor, query }: Call<Routes['removeDevice']>): Promise<void> {
    await requireKnown(this.log, query);
    const current = await this.devices.branchesOf(query.hardware, [query.deviceid]);
    if (current.size > 0) await this.log.execute(actor, () => [{ type: 'branch.device_removed', data: query }]);
  }

  async listDevices(query: Query<Routes['listDevices']>): Promise<DeviceBranch[]> {
    await requireKnown(this.log, query);
    return this.devices.list(query);
  }
}
