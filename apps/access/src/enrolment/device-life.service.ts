import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import type { Bus } from '@pawl/jetstream';
import * as rules from '@pawl/rules';
import { Loop } from '@pawl/runtime';
import { adviceOnIds, BUS, type Advice, type Call } from '@pawl/service-kit';
import { requireOwnDevice } from '../devices/own-device.ts';
import { ClaimRepository } from './claim.repository.ts';

const SWEEP_EVERY_MS = 60_000;
const BATCH = 1000;

/** The event alone voids a claim, so a crash can only put off the deletion of its row. */
@Injectable()
export class DeviceLifeService implements OnModuleInit, OnModuleDestroy {
  private readonly sweeps = new Loop('enrolment', SWEEP_EVERY_MS, () => this.forgetClaims());
  private position = 0;

  constructor(
    private readonly log: EventLog,
    private readonly claims: ClaimRepository,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  onModuleInit(): void {
    this.sweeps.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.sweeps.stop();
  }

  async reset({ actor, rights, query }: Call<Routes['resetDevice']>): Promise<Advice> {
    await requireOwnDevice(this.log, rights, query);
    await this.log.execute(actor, () => [{ type: 'device.reset', data: query }]);
    return adviceOnIds(this.bus, rights, query.hardware, [query.deviceid]);
  }

  async decommission({ actor, rights, query }: Call<Routes['decommissionDevice']>): Promise<Advice> {
    await requireOwnDevice(this.log, rights, query);
    await this.log.execute(actor, async (facts) =>
      rules.decommissionDevice(await facts.stream(streams.blocks(query.hardware)), query),
    );
    this.sweeps.wake();
    return adviceOnIds(this.bus, rights, query.hardware, [query.deviceid]);
  }

  private async forgetClaims(): Promise<void> {
    for (let count = BATCH; count === BATCH;) {
      const events = await this.log.search({ after: this.position, type: 'device.decommissioned' }, 'asc', BATCH);
      await this.claims.forget(events);
      this.position = events.at(-1)?.position ?? this.position;
      count = events.length;
    }
  }
}
