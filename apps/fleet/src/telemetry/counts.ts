import type { DeviceRecord } from '@pawl/rules';
import { sql, type Kysely } from 'kysely';
import type { AttemptRow, FleetTables } from '../fleet.schema.ts';
import { addCounts, upsert } from './bulk.ts';
import { FetchedTally, Tally } from './tally.ts';

type KeyOf<Table extends keyof FleetTables> = Omit<FleetTables[Table], 'devices'>;

/** What one transaction's rows change in the counts. A row is taken out as it was, and added as it is. */
export class Counts {
  private readonly versions = new Tally<KeyOf<'version_count'>>();
  private readonly stages = new Tally<KeyOf<'stage_count'>>();
  private readonly slices = new Tally<KeyOf<'slice_count'>>();
  private readonly fetched = new FetchedTally();

  addDevice(hardware: string, { slots }: DeviceRecord, change: 1 | -1): void {
    for (const [slot, { installed = '' }] of Object.entries(slots))
      this.versions.add({ hardware, slot, version: installed }, change);
  }

  addAttempt(row: AttemptRow, change: 1 | -1): void {
    const { rollout_id, stage, reason, slices, sliced_as } = row;
    this.stages.add({ rollout_id, stage, reason }, change);
    this.fetched.add(row, change);
    if (sliced_as === null || sliced_as === 'offered') return;
    for (const place of slices ?? []) this.slices.add({ rollout_id, place, stage: sliced_as }, change);
  }

  /** Under `lockCounts`. */
  async write(db: Kysely<FleetTables>): Promise<void> {
    await addCounts(db, 'version_count', ['hardware', 'slot', 'version'], this.versions.changes);
    await addCounts(db, 'stage_count', ['rollout_id', 'stage', 'reason'], this.stages.changes);
    await addCounts(db, 'slice_count', ['rollout_id', 'place', 'stage'], this.slices.changes);
    const sums = sql`stored.devices + excluded.devices, stored.bytes + excluded.bytes`;
    await upsert(db, 'fetched_count', ['rollout_id', 'updated'], this.fetched.changes, sums);
  }
}
