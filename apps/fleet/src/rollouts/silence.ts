import type { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import type { IndexedRollout } from '@pawl/rules';

const DEFAULT_SILENCE_MS = 3_600_000;

/** The rollout's plan says how long a device in trial may go unheard. */
export async function silenceOf(log: EventLog, rollout: IndexedRollout): Promise<number> {
  const history = await log.stream(streams.scope(rollout));
  const plans = history.flatMap(({ type, data }) =>
    type === 'plan.set' && data.rollout_id === rollout.id ? [data.settings] : [],
  );
  return plans.at(-1)?.silence_ms ?? DEFAULT_SILENCE_MS;
}
