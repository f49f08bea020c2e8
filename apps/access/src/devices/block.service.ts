import { Inject, Injectable } from '@nestjs/common';
import type { Block, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams, type LoggedEvent } from '@pawl/events';
import type { Bus } from '@pawl/jetstream';
import * as rules from '@pawl/rules';
import { adviceOnIds, BUS, requireKnown, type Advice, type Call } from '@pawl/service-kit';
import { branchOf, requireOwnDevice } from './own-device.ts';

@Injectable()
export class BlockService {
  constructor(
    private readonly log: EventLog,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  async block({ actor, rights, query }: Call<Routes['blockDevice']>): Promise<Block | undefined> {
    await requireOwnDevice(this.log, rights, query);
    const [blocked] = await this.log.execute(actor, async (facts) =>
      rules.blockDevice(await facts.stream(streams.blocks(query.hardware)), query),
    );
    const block =
      blocked?.type === 'device.blocked'
        ? blockOf(blocked)
        : (await this.inForce(query.hardware)).find(({ deviceid }) => deviceid === query.deviceid);
    return block && { ...block, ...(await adviceOnIds(this.bus, rights, query.hardware, [query.deviceid])) };
  }

  async unblock({ actor, rights, query }: Call<Routes['unblockDevice']>): Promise<Advice> {
    await requireOwnDevice(this.log, rights, query);
    await this.log.execute(actor, async (facts) =>
      rules.unblockDevice(await facts.stream(streams.blocks(query.hardware)), query),
    );
    return adviceOnIds(this.bus, rights, query.hardware, [query.deviceid]);
  }

  async list({ rights, query: { hardware, skip, results } }: Call<Routes['listBlocks']>): Promise<Block[]> {
    await requireKnown(this.log, { hardware });
    const branches = rights.visibleBranches(hardware);
    const visible: Block[] = [];
    for (const block of await this.inForce(hardware)) {
      if (visible.length === skip + results) break;
      if (!branches || branches.includes(await branchOf(this.log, hardware, block.deviceid))) visible.push(block);
    }
    return visible.slice(skip);
  }

  private async inForce(hardware: string): Promise<Block[]> {
    const blocks = rules.blocksOf(await this.log.stream(streams.blocks(hardware)));
    return [...blocks.values()].map(blockOf);
  }
}

function blockOf({ data, time, actor }: LoggedEvent<'device.blocked'>): Block {
  return { ...data, created_at: Date.parse(time), created_by: actor };
}
