import { randomInt } from 'node:crypto';
import { signPoll, signReport } from '@pawl/protocol';
import { bucketOf } from '@pawl/rules';
import { hardware, idOf } from './known-fleet.ts';
import { FLEET_KEY, labelsOf, PERCENT } from './scale-fleet.ts';
import { run, wireRequest } from './wrk.ts';

/** What an agent says after the poll that offered it firmware. Each item is a request. */
const STEPS = [['WRITING'], ['CANDIDATE', 'STAGED'], ['TRIAL'], ['UPDATED']];
/** In polls of other devices. An update is hurried, so that all of its requests fall within a short run. */
const BETWEEN_STEPS = 2000;
const FAILING_ONE_IN = 200;
/** A prime: steps of this size visit every device once, and never two that are stored near each other. */
const STRIDE = 7_368_787;

const REQUESTS_PER_POLL = 1 + (STEPS.length * PERCENT) / 100;

/** Sends a file from `Traffic` at a steady rate, and gives how many of its polls were answered. */
export async function send(url: string, requests: string, seconds: number, pollsASecond: number): Promise<number> {
  const flags = ['-t1', '-c256', `-d${seconds}s`, '--timeout=60s', '-s', 'scale.lua'];
  const forScript = [requests, String(pollsASecond * REQUESTS_PER_POLL)];
  const { stdout } = await run('wrk', [...flags, url, '--', ...forScript], { cwd: import.meta.dirname });
  const [count = 0, , , broken, refused] = /^result (.*)/m.exec(stdout)?.[1]?.split(' ').map(Number) ?? [];
  if (broken !== 0 || refused !== 0) throw new Error(`Some requests failed:\n${stdout}`);
  return count / REQUESTS_PER_POLL;
}

export function userAgent(version: string, labels: Record<string, string>): string {
  const stated = Object.entries(labels).map(([key, value]) => `+${key}/${value}`);
  return ['pawl-agent/a', `${hardware}-rootfs/${version}`, 'pawl-health/ok', 'pawl-crashes/0', ...stated].join(' ');
}

export function reportBody(states: string[], firstSeq: number): object {
  const reports = states.map((state, index) => {
    const failure = state === 'FAILED' ? { reason: 'BOOT_FAILED', detail: '' } : undefined;
    return { seq: firstSeq + index, slot: 'rootfs', version: '2', state, failure };
  });
  return { instance: 'a', reports };
}

/** The requests of a fleet in a rollout. Each device that the rollout reaches goes through a whole update. */
export class Traffic {
  private polls = 0;
  private index: number;
  private readonly due = new Map<number, string[]>();

  constructor(
    private readonly devices: number,
    private readonly seed: string,
  ) {
    this.index = randomInt(devices);
  }

  /** A file of requests: so many polls, and the reports that fall among them. */
  next(polls: number): string {
    return Array.from({ length: polls }, () => {
      const reports = this.due.get(++this.polls) ?? [];
      this.due.delete(this.polls);
      return this.poll((this.index = (this.index + STRIDE) % this.devices)) + reports.join('');
    }).join('');
  }

  private poll(index: number): string {
    const deviceid = idOf(index);
    const key = FLEET_KEY.deviceKey(hardware, deviceid);
    if (bucketOf(deviceid, this.seed) < PERCENT) this.update(deviceid, key, index % FAILING_ONE_IN === 0);
    const poll = { hardware, deviceid, slots: 'rootfs', userAgent: userAgent('1', labelsOf(index)) };
    const target = `/firmware/1.x/target_state?hardware=${hardware}&deviceid=${deviceid}&slots=rootfs`;
    return wireRequest(target, poll.userAgent, signPoll(key, poll));
  }

  private update(deviceid: string, key: string, fails: boolean): void {
    const target = `/firmware/1.x/report?hardware=${hardware}&deviceid=${deviceid}`;
    for (const [step, states] of (fails ? STEPS.with(-1, ['FAILED']) : STEPS).entries()) {
      const body = JSON.stringify(reportBody(states, 10 + 2 * step));
      const request = wireRequest(target, 'pawl-agent', signReport(key, { hardware, deviceid, body }), body);
      const turn = this.polls + 1 + step * BETWEEN_STEPS;
      this.due.set(turn, [...(this.due.get(turn) ?? []), request]);
    }
  }
}
