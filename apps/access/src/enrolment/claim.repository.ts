import { Injectable } from '@nestjs/common';
import { lockingTransaction } from '@pawl/event-log';
import type { LoggedEvent } from '@pawl/events';
import { sql } from 'kysely';
import { EnrolmentDatabase, type EnrolmentTables } from './enrolment.schema.ts';

export type Claim = EnrolmentTables['claim'];

class UsedUp extends Error {}

@Injectable()
export class ClaimRepository {
  constructor(private readonly tables: EnrolmentDatabase) {}

  find(hardware: string, deviceid: string, life: number): Promise<Claim | undefined> {
    return this.tables.db
      .selectFrom('claim')
      .selectAll()
      .where((eb) => eb.and({ hardware, deviceid }))
      .where('life', '>=', life)
      .executeTakeFirst();
  }

  async counts(enrolmentIds: string[]): Promise<Map<string, number>> {
    const rows = await this.tables.db
      .selectFrom('claim_count')
      .selectAll()
      .where(sql<boolean>`enrolment_id = any(${enrolmentIds})`)
      .execute();
    return new Map(rows.map(({ enrolment_id, claims }) => [enrolment_id, claims]));
  }

  /** The locks on the two rows settle every race, between replicas too. */
  async add(claim: Claim, max = Number.MAX_SAFE_INTEGER): Promise<'added' | 'claimed' | 'used-up'> {
    try {
      return await lockingTransaction(this.tables.db, async (db) => {
        const added = await db
          .insertInto('claim')
          .values(claim)
          .onConflict((old) =>
            old.columns(['hardware', 'deviceid']).doUpdateSet(claim).where('claim.life', '<', claim.life),
          )
          .returning('life')
          .executeTakeFirst();
        if (!added) return 'claimed';
        const { claims } = await db
          .insertInto('claim_count')
          .values({ enrolment_id: claim.enrolment_id, claims: 1 })
          .onConflict((old) => old.column('enrolment_id').doUpdateSet({ claims: sql`claim_count.claims + 1` }))
          .returning('claims')
          .executeTakeFirstOrThrow();
        if (claims > max) throw new UsedUp();
        return 'added';
      });
    } catch (error) {
      if (error instanceof UsedUp) return 'used-up';
      throw error;
    }
  }

  /** Deletes the claims that were made before these events. */
  async forget(events: LoggedEvent[]): Promise<void> {
    if (events.length === 0) return;
    const ends = JSON.stringify(events.map(({ data, position }) => ({ ...data, life: position })));
    await sql`
      delete from pawl_enrolment.claim using json_populate_recordset(null::pawl_enrolment.claim, ${ends}) next
      where (claim.hardware, claim.deviceid) = (next.hardware, next.deviceid) and claim.life < next.life
    `.execute(this.tables.db);
  }
}
