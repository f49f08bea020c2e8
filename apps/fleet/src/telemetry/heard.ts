import type { Telemetry } from '@pawl/events';
import type { Span } from '@pawl/rules';
import { sql, type Kysely } from 'kysely';
import type { FleetTables } from '../fleet.schema.ts';

/** Contacts this close make one span, so a busy fleet has few. */
const JOIN_WITHIN_MS = 1500;
const KEEP_MS = 90 * 86_400_000;

/** When each hardware was heard. */
export function heardIn(messages: Telemetry[]): Map<string, Set<number>> {
  const heard = new Map<string, Set<number>>();
  for (const { type, data, time } of messages) {
    const at = Date.parse(time);
    for (const hardware of type === 'devices.reported' ? data.devices.map((device) => device.hardware) : data.heard) {
      heard.set(hardware, (heard.get(hardware) ?? new Set<number>()).add(at));
    }
  }
  return heard;
}

export async function noteHeard(db: Kysely<FleetTables>, hardware: string, times: number[]): Promise<void> {
  const own = db.selectFrom('heard').select(['first', 'last']).where('hardware', '=', hardware);
  const latest = await own.orderBy('first', 'desc').limit(1).executeTakeFirst();
  const spans: Span[] = latest ? [{ ...latest }] : [];
  for (const time of times.toSorted((a, b) => a - b)) {
    const span = spans.at(-1);
    if (span && time <= span.last + JOIN_WITHIN_MS) span.last = Math.max(span.last, time);
    else spans.push({ first: time, last: time });
  }

  await db
    .insertInto('heard')
    .values(spans.map((span) => ({ hardware, ...span })))
    .onConflict((conflict) =>
      conflict.columns(['hardware', 'first']).doUpdateSet((eb) => ({ last: eb.ref('excluded.last') })),
    )
    .execute();
  if (spans.length > 1) {
    await db
      .deleteFrom('heard')
      .where('hardware', '=', hardware)
      .where('first', '<', Date.now() - KEEP_MS)
      .where('last', '<', Date.now() - KEEP_MS)
      .execute();
  }
}

/** The spans since a time, oldest first. The database closes gaps up to `joinWithinMs`, so that few of them travel. */
export async function spansOf(
  db: Kysely<FleetTables>,
  hardware: string,
  since: number,
  joinWithinMs: number,
): Promise<Span[]> {
  const query = sql<Span>`
    select min(first) as first, max(last) as last from (
      select first, last, count(*) filter (where first - previous > ${joinWithinMs}) over (order by first) as run from (
        select first, last, lag(last) over (order by first) as previous from pawl_fleet.heard
        where hardware = ${hardware} and first >= (
          select coalesce(max(first), 0) from pawl_fleet.heard where hardware = ${hardware} and first <= ${since}
        )
      ) spans
    ) runs group by run order by run`;
  return (await query.execute(db)).rows;
}
