import { Module } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import type { StorageService } from '@pawl/service-kit';
import { DeviceRepository } from '../store/device.repository.ts';
import { openHawkbitDatabase } from '../store/hawkbit.schema.ts';
import { FleetService } from './fleet.service.ts';
import { HawkbitController } from './hawkbit.controller.ts';
import { TenantService } from './tenant.service.ts';

@Module({
  controllers: [HawkbitController],
  providers: [
    {
      provide: DeviceRepository,
      inject: [EventLog],
      useFactory: async (log: EventLog) => new DeviceRepository(await openHawkbitDatabase(log)),
    },
    TenantService,
    FleetService,
  ],
})
class HawkbitModule {}

/** The service's routes on the Storage API. */
export const hawkbit: StorageService = { module: { module: HawkbitModule }, migrate: openHawkbitDatabase };
