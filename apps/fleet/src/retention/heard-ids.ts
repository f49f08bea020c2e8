import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { heardInquiry, type Bus } from '@pawl/jetstream';
import { BUS } from '@pawl/service-kit';
import { FleetDatabase } from '../fleet.schema.ts';

/** Tells the access service which ids are in use, so that nobody enrols as a device that got its key by hand. */
@Injectable()
export class HeardIds implements OnModuleInit, OnModuleDestroy {
  private subscription: { unsubscribe(): void } | undefined;

  constructor(
    private readonly fleet: FleetDatabase,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  onModuleInit(): void {
    this.subscription = heardInquiry.answer(this.bus, async ({ hardware, deviceid }) => {
      const row = this.fleet.db
        .selectFrom('device')
        .select('deviceid')
        .where((eb) => eb.and({ hardware, deviceid }));
      return (await row.executeTakeFirst()) !== undefined;
    });
  }

  onModuleDestroy(): void {
    this.subscription?.unsubscribe();
  }
}
