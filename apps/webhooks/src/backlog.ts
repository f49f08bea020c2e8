import type { EventLog } from '@pawl/event-log';
import type { LoggedEvent } from '@pawl/events';
import { sql, type Expression, type SqlBool } from 'kysely';
import { FORMATS } from './messages/formats.ts';
import type { Subscription } from './subscriptions.ts';

export const PAGE = 100;

/** The oldest events that wait for a webhook, between two positions. */
export function nextEvents(
  log: EventLog,
  subscription: Subscription,
  delivered: number,
  until: number,
): Promise<LoggedEvent[]> {
  return log.search({ after: delivered, until, visible: isFor(subscription) }, 'asc', PAGE);
}

export async function countBacklog(log: EventLog, subscription: Subscription, delivered: number): Promise<number> {
  const { count } = await log.db
    .selectFrom('pawl_log.event')
    .select(sql<number>`count(*)`.as('count'))
    .where('position', '>', delivered)
    .where(isFor(subscription))
    .executeTakeFirstOrThrow();
  return count;
}

function isFor({ position, data }: Subscription): Expression<SqlBool> {
  const types = data.types ?? FORMATS[data.format].defaultTypes;
  const isWanted = types ? sql`array[type, split_part(type, '.', 1)] && ${types}::text[]` : sql`true`;
  return sql`position > ${position} and ${isWanted}`;
}
