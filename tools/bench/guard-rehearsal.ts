import { routes } from '@pawl/api';
import type { PawlEvent } from '@pawl/events';
import * as rules from '@pawl/rules';
import { Fleet, MINUTE, randomFrom, type Story } from './guard-fleet.ts';

export interface Outcome {
  /** The guard's pause, if there was one. */
  pause?: PawlEvent<'rollout.paused'>['data'];
  minutes: number;
  /** Steps before the last that added no device. */
  emptySteps: number;
}

const HORIZON = 48 * 60;
const ROLLOUT = { rollout_id: 1, hardware: 'board', slot: 'rootfs', branch: 'stable', version: '2' };

const { steps, soak_ms, silence_ms, max_failure_rate, timezone } = routes.planRollout.query.parse({ rollout_id: 1 });
export const DEFAULT_PLAN = { steps: steps.split(',').map(Number), soak_ms, silence_ms, max_failure_rate, timezone };

/**
 * Runs one planned rollout through the real rules, until it is paused or every device has a verdict. With `afterStop`,
 * a person resumes it after the first pause, and the devices that are offered it from then on have that fault.
 */
export function rehearse(given: Story, seed: string, afterStop?: Story['fault']): Outcome {
  const story = { ...given };
  const fleet = new Fleet(story, randomFrom(seed));
  const settings = { ...DEFAULT_PLAN, soak_ms: (story.soakHours ?? 1) * soak_ms };
  const history = [
    at(0, { type: 'rollout.created', data: { ...ROLLOUT, version_seq: 2, epoch: 0, seed, stepping_stone: false } }),
    at(0, { type: 'plan.set', data: { ...ROLLOUT, settings } }),
  ];
  let planned = rules.planOf(history, ROLLOUT.rollout_id);
  let [emptySteps, failures] = [0, 0];
  const append = (minute: number, events: PawlEvent[]): void => {
    history.push(...events.map((event) => at(minute, event)));
    planned = rules.planOf(history, ROLLOUT.rollout_id);
  };

  for (let minute = 0; minute < HORIZON; minute++) {
    const [now, { percent }] = [minute * MINUTE, planned.rollout];
    fleet.tick(minute);
    if (minute > 0 && percent < 100 && now % rules.comparisonInterval(settings) === 0)
      fleet.compare(minute, silence_ms);
    // Only a failure or a comparison can lower the p-value.
    if (fleet.total.failed + fleet.total.silent === failures && minute % 5 !== 0) continue;
    failures = fleet.total.failed + fleet.total.silent;

    const evidence = { ...fleet.evidence(), percent, live: true, heard_ms: now - planned.soakBegan };
    const { state, events = [] } = rules.reviewPlan(planned, { now, halts: [], evidence });
    const [event] = events;
    if (state === 'done' && evidence.updated + failures === fleet.eligible) return { minutes: minute, emptySteps };
    if (!event) continue;

    append(minute, events);
    if (event.type !== 'rollout.paused') {
      fleet.reach(planned.rollout.percent, minute);
      if (fleet.eligible === evidence.eligible && planned.rollout.percent < 100) emptySteps++;
    } else if (afterStop && !planned.plan?.baseline) {
      story.fault = afterStop;
      fleet.excuse(event.data.evidence?.slice);
      append(minute, rules.resumeSet([planned]));
    } else return { pause: event.data, minutes: minute, emptySteps };
  }
  return { minutes: HORIZON, emptySteps };
}

/** How many minutes after its reboot a brick counts as silent, while the rest of a small fleet polls as agents do. */
export function minutesUntilSilent(devices: number, seed: string): number {
  const random = randomFrom(seed);
  const polls = Array.from({ length: devices - 1 }, () => {
    let time = -30 * random();
    return Array.from({ length: 16 }, () => (time += 30 * (0.75 + random() / 2)) * MINUTE);
  });
  const spans = [0, ...polls.flat().filter((time) => time > 0)]
    .sort((a, b) => a - b)
    .map((time) => ({ first: time, last: time }));
  const isSmall = devices <= rules.SMALL_FLEET;
  const proof = spans.find((_, index) => rules.silenceCutoff(spans.slice(0, index + 1), silence_ms, isSmall) > 0);
  return (proof?.last ?? Infinity) / MINUTE;
}

function at(minute: number, event: PawlEvent): PawlEvent & { time: string } {
  return { ...event, time: new Date(minute * MINUTE).toISOString() };
}
