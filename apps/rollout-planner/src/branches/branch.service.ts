import { Inject, Injectable } from '@nestjs/common';
import type { Branch, DeviceBranch, DeviceImport, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import type { Bus } from '@pawl/jetstream';
import * as rules from '@pawl/rules';
import { adviceOnIds, BUS, requireKnown, type Advice, type Call } from '@pawl/service-kit';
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
    requireMayMove(
      rights,
      hardware,
      deviceids.map((deviceid) => current.get(deviceid)),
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
    requireMayMove(rights, query.hardware, [current.get(query.deviceid), rules.DEFAULT_BRANCH]);
    await this.log.execute(actor, () => (current.size > 0 ? [{ type: 'branch.device_removed', data: query }] : []));
    return adviceOnIds(this.bus, rights, query.hardware, [query.deviceid]);
  }

  async listDevices({ query, rights }: Call<Routes['listDevices']>): Promise<DeviceBranch[]> {
    await requireKnown(this.log, query);
    return this.devices.list(query, rights.visibleBranches(query.hardware));
  }
}

/** Or a releaser of `testing` could move the whole fleet there, and release to it. */
function requireMayMove(rights: rules.Rights, hardware: string, branches: (string | undefined)[]): void {
  for (const branch of new Set(branches)) {
    rights.require(
      'release',
      { hardware, branch: branch ?? rules.DEFAULT_BRANCH },
      ', and a move needs both its branches',
    );
  }
}
