import { EventLog, isDatabaseOutage } from '@pawl/event-log';
import { reach } from './reach.ts';

export async function openPostgres(
  url: string,
  cleanUp: AsyncDisposableStack,
  maxConnections?: number,
): Promise<EventLog> {
  const log = await reach('Postgres (PAWL_DATABASE_URL)', () => EventLog.open(url, maxConnections), isDatabaseOutage);
  return cleanUp.adopt(log, () => log.close());
}
