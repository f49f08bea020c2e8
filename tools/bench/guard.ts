import { VERSION_KEY } from '@pawl/rules';
import { percentile, type Figure } from './figure.ts';
import type { Story } from './guard-fleet.ts';
import { DEFAULT_PLAN, minutesUntilSilent, rehearse, type Outcome } from './guard-rehearsal.ts';

const ROLLOUTS = 1000;
const LIMIT = DEFAULT_PLAN.max_failure_rate;
const REVISION_C = { kind: 'fall back', rate: 1, slice: { label: 'rev', value: 'c' } } as const;

/** How often and how soon the guard stops each kind of bad firmware, and how often it stops good firmware at all. */
export function guard(): Promise<Figure[]> {
  return Promise.resolve([
    ...badEverywhere('fall back'),
    ...badEverywhere('fall silent'),
    ...badInSlice('revision c falls back, among serial numbers', { fault: REVISION_C, hasSerials: true }),
    ...badInSlice('those from 0.9 fall back', {
      fault: { ...REVISION_C, slice: { label: VERSION_KEY, value: '0.9' } },
    }),
    ...(['silent', 'unhealthy', 'crashed'] as const).flatMap(badAfterAcceptance),
    good('0.5% fall silent', { fault: { kind: 'fall silent', rate: 0.005 } }),
    // Exactly at the limit, in every slice and after acceptance too, is the worst case for the promise.
    good('2% fall back, and 2% fall silent later', {
      fault: { kind: 'fall back', rate: LIMIT },
      lateFault: { sign: 'silent', rate: LIMIT },
    }),
    good('half of the fleet loses power', { hasOutage: true, soakHours: 4 }),
    ...[5, 20].flatMap(smallFleet),
    good('revision c is stopped, held and resumed', { fault: REVISION_C }, { ...REVISION_C, rate: 0 }),
    atLeast(
      0.99,
      'revision c is stopped, and resumed as it is: stopped again',
      paused(outcomes('again', { fault: REVISION_C }, REVISION_C)),
    ),
  ]);
}

function badEverywhere(kind: 'fall back' | 'fall silent'): Figure[] {
  const what = `30% ${kind}`;
  const stopped = outcomes(what, { fault: { kind, rate: 0.3 } }).filter(({ pause }) => pause?.percent === 1);
  const offered = median(stopped, ({ pause }) => pause?.evidence?.offered);
  return [
    atLeast(0.99, `${what}: stopped in the first step`, stopped),
    {
      what: `${what}: median until the pause`,
      value: `${median(stopped, (one) => one.minutes)} min, ${offered} devices offered`,
    },
    { what: `${what}: a slice is wrongly named`, value: share(stopped.filter(({ pause }) => pause?.evidence?.slice)) },
  ];
}

function badInSlice(what: string, story: Story): Figure[] {
  const { label, value } = story.fault?.slice ?? {};
  const stopped = paused(outcomes(what, story));
  const named = stopped.filter(({ pause }) => pause?.evidence?.slice?.selector === `${label}=${value}`);
  const failed = median(stopped, ({ pause }) => pause?.evidence?.failures);
  return [
    atLeast(0.99, `${what}: stopped`, stopped),
    { what: `${what}: named`, value: share(named) },
    { what: `${what}: median failures`, value: String(failed), goal: { text: 'under 15', isMet: failed < 15 } },
  ];
}

function badAfterAcceptance(sign: 'silent' | 'unhealthy' | 'crashed'): Figure[] {
  const what = `20% ${sign} after acceptance`;
  const stopped = outcomes(what, { lateFault: { sign, rate: 0.2 }, soakHours: 4 }).filter(
    ({ pause }) => pause && pause.percent < 100,
  );
  return [
    atLeast(0.95, `${what}: stopped before 100%`, stopped),
    { what: `${what}: median step`, value: `${median(stopped, ({ pause }) => pause?.percent)}%` },
  ];
}

function smallFleet(devices: number): Figure[] {
  const waits = Array.from({ length: ROLLOUTS }, (_, run) => minutesUntilSilent(devices, `brick ${devices} ${run}`));
  const empty = outcomes(`${devices} devices`, { devices }).filter(({ emptySteps }) => emptySteps > 0);
  return [
    atLeast(
      1,
      `${devices} devices: a brick is silent within 100 min`,
      waits.filter((minutes) => minutes <= 100),
    ),
    { what: `${devices} devices: median until then`, value: `${Math.round(percentile(waits, 50))} min` },
    { what: `${devices} devices: took an empty step`, value: share(empty), goal: { text: 'none', isMet: !empty[0] } },
    good(`${devices} devices, 2% fall back`, { devices, fault: { kind: 'fall back', rate: LIMIT } }),
  ];
}

function good(what: string, story: Story, afterStop?: Story['fault']): Figure {
  const wrong = paused(outcomes(what, story, afterStop));
  const goal = { text: 'at most 1%', isMet: wrong.length <= 0.01 * ROLLOUTS };
  return { what: `${what}: wrongly paused`, value: share(wrong), goal };
}

function atLeast(goal: number, what: string, runs: unknown[]): Figure {
  return { what, value: share(runs), goal: { text: `at least ${goal * 100}%`, isMet: runs.length >= goal * ROLLOUTS } };
}

function outcomes(name: string, story: Story, afterStop?: Story['fault']): Outcome[] {
  return Array.from({ length: ROLLOUTS }, (_, run) => rehearse(story, `${name} ${run}`, afterStop));
}

function paused(runs: Outcome[]): Outcome[] {
  return runs.filter(({ pause }) => pause);
}

function median(runs: Outcome[], of: (outcome: Outcome) => number | undefined): number {
  return percentile(runs.map(of).map(Number), 50);
}

function share({ length }: unknown[]): string {
  return `${length} of ${ROLLOUTS}`;
}
