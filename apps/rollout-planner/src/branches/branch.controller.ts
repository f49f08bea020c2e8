import { Controller } from '@nestjs/common';
import { routes, type Branch, type DeviceBranch, type DeviceImport, type Routes } from '@pawl/api';
import { Checked, Route, type Call } from '@pawl/storage-server';
import { BranchService } from './branch.service.ts';

@Controller()
export class BranchController {
  constructor(private readonly branches: BranchService) {}

  @Route(routes.createBranch)
  create(@Checked() call: Call<Routes['createBranch']>): Promise<Branch> {
    return this.branches.create(call);
  }

  @Route(routes.listBranches)
  list(@Checked() { query }: Call<Routes['listBranches']>): Promise<Branch[]> {
    return this.branches.list(query);
  }

  @Route(routes.addDevice)
  async addDevice(@Checked() { actor, query }: Call<Routes['addDevice']>): Promise<DeviceBranch> {
    await this.branches.addDevices(actor, query, [query.deviceid]);
    return query;
  }

  @Route(routes.addDevices)
  addDevices(@Checked() { actor, query, body }: Call<Routes['addDevices']>): Promise<DeviceImport> {
    return this.branches.addDevices(actor, query, body);
  }

  @Route(routes.listDevices)
  listDevices(@Checked() { query }: Call<Routes['listDevices']>): Promise<DeviceBranch[]> {
    return this.branches.listDevices(query);
  }

  @Route(routes.removeDevice)
  removeDevice(@Checked() call: Call<Routes['removeDevice']>): Promise<void> {
    return this.branches.removeDevice(call);
  }
}
