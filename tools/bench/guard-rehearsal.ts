import { hash } from 'node:crypto';
import type { PawlEvent } from '@pawl/events';
import { bucketOf, planOf, reviewPlan, type Funnel, type PlanSettings } from '@pawl/rules';

export interface Fault {
  kind: 'fall back' | 'fall silent';
  rate: number;
}

export interface Outcome {
  /** The percent at which the guard paused the rollout, if it did. */
  pausedAt?: number;
  seconds: number;
  offered: number;
}

const MINUTE = 60;
const HORIZON = 12 * 60 * MINUTE;
const ROLLOUT = { rollout_id: 1, hardware: 'board', slot: 'rootfs', branch: 'stable', version: '2' };

/** Runs one planned rollout through the real rules, second by second, until it is paused or every device has a verdict. */
export function rehearse(devices: string[], settings: PlanSettings, fault: Fault, seed: string): Outcome {
  const fleet = new Fleet(fault, settings.silence_ms / 1000, seed);
  const buckets = devices.map((deviceid) => bucketOf(deviceid, seed));
  const history = [
    at(0, { type: 'rollout.created', data: { ...ROLLOUT, version_seq: 2, epoch: 0, seed, stepping_stone: false } }),
    at(0, { type: 'plan.set', data: { ...ROLLOUT, settings } }),
  ];
  let planned = planOf(history, ROLLOUT.rollout_id);

  for (let second = 0; second < HORIZON; second++) {
    // Only a failure can lower the p-value, so a look after each one misses no pause.
    if (!fleet.tick(second) && second % MINUTE !== 0) continue;
    const { percent } = planned.rollout;
    const now = second * 1000;
    const evidence = { ...fleet.funnel(), percent, live: true, heard_ms: now - planned.soakBegan };
    const { state, events: [event] = [] } = reviewPlan(planned, { now, halts: [], evidence });

    const { eligible, offered, updated, failed, silent } = evidence;
    if (event?.type === 'rollout.paused') return { pausedAt: percent, seconds: second, offered };
    if (state === 'done' && updated + failed + silent === eligible) return { seconds: second, offered };
    if (!event) continue;

    history.push(at(second, event));
    planned = planOf(history, ROLLOUT.rollout_id);
    for (const bucket of buckets) if (bucket >= percent && bucket < planned.rollout.percent) fleet.admit(second);
  }
  throw new Error(`The rollout "${seed}" neither ended nor was paused.`);
}

function at(second: number, event: PawlEvent): PawlEvent & { time: string } {
  return { ...event, time: new Date(second * 1000).toISOString() };
}

/** How many devices have passed one point of an update. */
class Milestone {
  passed = 0;
  private readonly bySecond = new Uint16Array(HORIZON);

  expect(second: number): void {
    this.bySecond[second] = (this.bySecond[second] ?? 0) + 1;
  }

  tick(second: number): number {
    const arrivals = this.bySecond[second] ?? 0;
    this.passed += arrivals;
    return arrivals;
  }
}

/** Draws each device's fate when a step reaches it, and counts the funnel as the fleet service would. */
class Fleet {
  private eligible = 0;
  private readonly offered = new Milestone();
  private readonly rebooted = new Milestone();
  private readonly updated = new Milestone();
  private readonly lost = new Milestone();
  private state: number;

  constructor(
    private readonly fault: Fault,
    private readonly silence: number,
    seed: string,
  ) {
    this.state = hash('sha256', seed, 'buffer').readInt32LE() | 1;
  }

  admit(second: number): void {
    this.eligible++;
    // Most poll within the agent's half hour. One in ten is switched off for a while.
    const poll = second + this.minutes(0, this.random() < 0.9 ? 30 : 240);
    const reboot = poll + this.minutes(1, 10);
    this.offered.expect(poll);
    this.rebooted.expect(reboot);
    if (this.random() >= this.fault.rate) this.updated.expect(reboot + this.minutes(2, 15));
    else this.lost.expect(reboot + (this.fault.kind === 'fall back' ? this.minutes(1, 10) : this.silence));
  }

  /** Tells whether a device failed or fell silent in that second. */
  tick(second: number): boolean {
    this.offered.tick(second);
    this.rebooted.tick(second);
    this.updated.tick(second);
    return this.lost.tick(second) > 0;
  }

  funnel(): Funnel {
    const { offered, rebooted, updated, lost } = this;
    return {
      eligible: this.eligible,
      offered: offered.passed,
      downloading: offered.passed - rebooted.passed,
      in_trial: rebooted.passed - updated.passed - lost.passed,
      updated: updated.passed,
      failed: this.fault.kind === 'fall back' ? lost.passed : 0,
      silent: this.fault.kind === 'fall silent' ? lost.passed : 0,
    };
  }

  /** A whole number of seconds, at least 1. */
  private minutes(from: number, to: number): number {
    return Math.ceil((from + this.random() * (to - from)) * MINUTE);
  }

  /** Xorshift32, in (0, 1). */
  private random(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  }
}
