import type { StorageService } from '@pawl/service-kit';
import { Decommissioner } from './decommissioner.ts';
import { HeardIds } from './heard-ids.ts';
import { Retention, RETENTION_DAYS } from './retention.ts';

/** Adds to the fleet service all that decides how long it knows a device. Without `days`, no row expires. */
export function withRetention(fleet: StorageService, days: number | undefined): StorageService {
  const expiry = days === undefined ? [] : [Retention, { provide: RETENTION_DAYS, useValue: days }];
  return { ...fleet, module: { ...fleet.module, providers: [HeardIds, Decommissioner, ...expiry] } };
}
