/** What one process can send, and a server beside it answer, with room left for the updates. */
const POLLS_PER_SECOND = 1000;
const STEPS = [1, 10, 50];
/** A smaller step says too little about the firmware to be worth the wait. */
const DEVICES_IN_A_STEP = 30;

/** A simulation's times, in real milliseconds. */
export interface Pace {
  pollEveryMs: number;
  soakMs: number;
  silenceMs: number;
}

export function paceFor(devices: number, hasLateFault = false): Pace {
  const pollEveryMs = Math.max(2000, Math.ceil(devices / POLLS_PER_SECOND) * 1000);
  // A late fault takes up to three intervals to show, and silence five more to be noticed.
  const soakMs = (hasLateFault ? 12 : 2) * pollEveryMs;
  // A report that a flaky link loses comes again with a later poll, and that must not look like silence.
  return { pollEveryMs, soakMs, silenceMs: 5 * pollEveryMs };
}

export function stepsFor(devices: number): string {
  return [...STEPS.filter((percent) => devices * percent >= DEVICES_IN_A_STEP * 100), 100].join();
}
