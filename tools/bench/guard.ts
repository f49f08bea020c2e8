import { routes } from '@pawl/api';
import { percentile, type Figure } from './figure.ts';
import { rehearse, type Fault, type Outcome } from './guard-rehearsal.ts';

const ROLLOUTS = 1000;
const DEVICES = Array.from({ length: 10_000 }, (_, index) => `device-${index}`);

const { steps, soak_ms, silence_ms, max_failure_rate, timezone } = routes.planRollout.query.parse({ rollout_id: 1 });
const DEFAULT_PLAN = { steps: steps.split(',').map(Number), soak_ms, silence_ms, max_failure_rate, timezone };

/** How often the default plan stops bad firmware in its first step, and how often it stops good firmware at all. */
export function guard(): Promise<Figure[]> {
  return Promise.resolve([
    ...badFirmware({ kind: 'fall back', rate: 0.3 }),
    ...badFirmware({ kind: 'fall silent', rate: 0.3 }),
    goodFirmware({ kind: 'fall back', rate: 0.005 }),
    goodFirmware({ kind: 'fall silent', rate: 0.005 }),
    // Exactly at the limit is the worst case for the test's promise.
    goodFirmware({ kind: 'fall back', rate: max_failure_rate }),
  ]);
}

function badFirmware(fault: Fault): Figure[] {
  const stopped = outcomes(fault).filter(({ pausedAt }) => pausedAt === DEFAULT_PLAN.steps[0]);
  const median = (of: (outcome: Outcome) => number): number => Math.round(percentile(stopped.map(of), 50));
  return [
    {
      what: `${describe(fault)}: stopped in the first step`,
      value: `${stopped.length} of ${ROLLOUTS}`,
      goal: { text: 'at least 99%', isMet: stopped.length >= 0.99 * ROLLOUTS },
    },
    {
      what: `${describe(fault)}: median until the pause`,
      value: `${median(({ seconds }) => seconds / 60)} min, ${median(({ offered }) => offered)} devices offered`,
    },
  ];
}

function goodFirmware(fault: Fault): Figure {
  const paused = outcomes(fault).filter(({ pausedAt }) => pausedAt !== undefined);
  return {
    what: `${describe(fault)}: wrongly paused`,
    value: `${paused.length} of ${ROLLOUTS}`,
    goal: { text: 'at most 1%', isMet: paused.length <= 0.01 * ROLLOUTS },
  };
}

function outcomes(fault: Fault): Outcome[] {
  return Array.from({ length: ROLLOUTS }, (_, run) =>
    rehearse(DEVICES, DEFAULT_PLAN, fault, `${describe(fault)} ${run}`),
  );
}

function describe({ kind, rate }: Fault): string {
  return `${rate * 100}% ${kind}`;
}
