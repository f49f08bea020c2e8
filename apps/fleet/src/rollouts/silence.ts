import type { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import type { IndexedRollout } from '@pawl/rules';

const DEFAULT_SILENCE_MS = 3_600_000;

/** The rollout's plan says how long a device in trial may go unheard. */
export async function silenceOf(log: EventLog, rollout: IndexedRollout): Promise<number> {
  const history = (await log.stream(streams.scope(rollout))).map(
    ({ data }) => data as { rollout_id: number; silence_ms?: number },
  );
  return (
    history.findLast(({ rollout_id, silence_ms }) => rollout_id === rollout.id && silence_ms)?.silence_ms ??
    DEFAULT_SILENCE_MS
  );
}
