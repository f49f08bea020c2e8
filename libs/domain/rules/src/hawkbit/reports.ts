import type { DeviceReports } from '@pawl/events';
import { REPORT_LIMITS, type Report } from '@pawl/protocol';
import type { Action } from './action.ts';
import { versionOf, type Controller } from './controller.ts';

/** Stands in telemetry where an agent's instance does. */
export const HAWKBIT_INSTANCE = 'hawkbit';

type News = Pick<Report, 'state' | 'failure'>;

/** What an agent would have reported of the same change. The numbers rise from `firstSeq`. */
export function reportsOn(before: Controller, after: Controller, firstSeq: number): DeviceReports['reports'] {
  const changes = after.actions.toReversed().flatMap((action) => {
    const earlier = before.actions.find(({ id }) => id === action.id);
    const news = newsOf(action);
    if (!news || news.state === (earlier && newsOf(earlier))?.state) return [];
    // It was called off because the device has that version already.
    const isThere = action.state === 'canceled' && action.firmware.version === versionOf(after);
    return [{ action, news: isThere ? { state: 'UPDATED' as const } : news }];
  });
  return changes.map(({ action: { firmware, rolloutId }, news }, index) => ({
    seq: firstSeq + index,
    slot: firmware.slot,
    version: firmware.version,
    rollout_id: rolloutId,
    ...news,
  }));
}

function newsOf(action: Action): News | undefined {
  switch (action.state) {
    case 'downloading':
      return { state: 'WRITING' };
    case 'installing':
      return { state: 'STAGED' };
    case 'offered':
    case 'canceling':
      return undefined;
    case 'succeeded':
      return { state: action.awaitsReturn ? 'TRIAL' : 'UPDATED' };
    case 'failed':
      return { state: 'FAILED', failure: failureOf(action.reason ?? 'INSTALL_FAILED', action) };
    case 'canceled':
      return { state: 'REJECTED', failure: failureOf('WITHDRAWN', action) };
  }
}

function failureOf(reason: string, { lines }: Action): Report['failure'] {
  const detail = (lines[0] ?? 'The device gave no details.').slice(0, REPORT_LIMITS.detailLength).toWellFormed();
  const output = lines.join('\n').slice(-REPORT_LIMITS.outputLength).toWellFormed();
  return { reason, detail, ...(lines.length > 1 && { output }) };
}
