import { Inject, Injectable } from '@nestjs/common';
import type { Branch, DeviceBranch, DeviceImport, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import type { Bus } from '@pawl/jetstream';
import * as rules from '@pawl/rules';
import { adviceOnIds, BUS, readProtected, requireKnown, type Advice, type Call } from '@pawl/service-kit';
import { DeviceBranchRepository } from './device-branch.repository.ts';

/** No rule ties one assignment to another, so they are appended unguarded and the last one wins. */
@Injectable()
export class BranchService {
  constructor(
    private readonly log: EventLog,
    private readonly devices: DeviceBranchRepository,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  async create({ actor, query }: Call<Routes['createBranch']>): Promise<Branch> {
    await this.log.execute(actor, async (facts) =>
      rules.createBranch(rules.branchesOf(await facts.stream(streams.branches())), query.branch),
    );
    return query;
  }

  async list({ query: { results, skip }, rights }: Call<Routes['listBranches']>): Promise<Branch[]> {
    const all = rules.branchesOf(await this.log.stream(streams.branches()));
    const branches = all.filter((branch) => rights.allowPart('view', { branch }));
    return branches.slice(skip, skip + results).map((branch) => ({ branch }));
  }

  async addDevices({
    actor,
    rights,
    query: { hardware, branch },
    body,
  }: Call<Routes['addDevices']>): Promise<DeviceImport> {
    await requireKnown(this.log, { hardware, branch });
    const distinct = [...new Set(body)];
    const current = await this.devices.branchesOf(hardware, distinct);
    const deviceids = distinct.filter((deviceid) => current.get(deviceid) !== branch);
    await this.requireMayMove(
      rights,
      hardware,
      deviceids.map((deviceid) => current.get(deviceid) ?? rules.DEFAULT_BRANCH),
      branch,
    );
    const added = await this.log.execute(actor, () => rules.addDevices({ hardware, branch, deviceids }));
    const changed = added.flatMap((event) =>
      event.type === 'branch.devices_added' ? event.data.deviceids : [],
    ).length;
    const advice = await adviceOnIds(this.bus, rights, hardware, distinct);
    return { hardware, branch, devices: distinct.length, changed, ...advice };
  }

  async removeDevice({ actor, rights, query }: Call<Routes['removeDevice']>): Promise<Advice> {
    await requireKnown(this.log, query);
    const current = await this.devices.branchesOf(query.hardware, [query.deviceid]);
    const from = current.get(query.deviceid) ?? rules.DEFAULT_BRANCH;
    await this.requireMayMove(rights, query.hardware, [from], rules.DEFAULT_BRANCH);
    await this.log.execute(actor, () => (current.size > 0 ? [{ type: 'branch.device_removed', data: query }] : []));
    return adviceOnIds(this.bus, rights, query.hardware, [query.deviceid]);
  }

  async listDevices({ query, rights }: Call<Routes['listDevices']>): Promise<DeviceBranch[]> {
    await requireKnown(this.log, query);
    return this.devices.list(query, rights.visibleBranches(query.hardware));
  }

  /** Or a releaser could move the whole fleet to a branch where they may release, or need no approval. */
  private async requireMayMove(rights: rules.Rights, hardware: string, from: string[], to: string): Promise<void> {
    const protectedBranches = await readProtected(this.log, hardware);
    for (const branch of new Set([...from, to])) {
      rights.require('release', { hardware, branch }, ', and a move needs both its branches');
      if (branch === to || !protectedBranches.includes(branch) || protectedBranches.includes(to)) continue;
      rights.require('administer', { hardware, branch }, ', and it takes that to move a device off a protected branch');
    }
  }
}
