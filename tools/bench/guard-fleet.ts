import { hash } from 'node:crypto';
import * as rules from '@pawl/rules';

// A model of a fleet, in whole minutes.

export const MINUTE = 60_000;

/** A small integer, since those are much the fastest numbers. */
const NEVER = 1e6;
const OUTAGE_MINUTES = 120;

export interface Story {
  devices?: number;
  soakHours?: number;
  /** The share of devices that fail their trial, in the whole fleet or in one slice. */
  fault?: { kind: 'fall back' | 'fall silent'; rate: number; slice?: rules.Slice };
  /** The share of devices that show a sign within an hour of acceptance. */
  lateFault?: { sign: 'silent' | 'unhealthy' | 'crashed'; rate: number };
  /** Half of the fleet loses power for two hours, at a random time, whatever it runs. */
  hasOutage?: boolean;
  hasSerials?: boolean;
}

type Stage = 'offered' | 'downloading' | 'in_trial' | 'updated' | 'failed' | 'silent';

interface Device extends rules.ComparedDevice {
  bucket: number;
  labels: Record<string, string>;
  /** It polls at `phase`, and then every `interval` minutes. */
  phase: number;
  interval: number;
  isInOutage: boolean;
  troubledFrom: number;
  stage?: Stage;
  /** The counts that it is part of. */
  tallies: Tally[];
}

type Tally = Record<Stage, number>;

const newTally = (): Tally => ({ offered: 0, downloading: 0, in_trial: 0, updated: 0, failed: 0, silent: 0 });
const begunIn = (tally: Tally): number =>
  tally.downloading + tally.in_trial + tally.updated + tally.failed + tally.silent;

/** 1% are of revision c, and another 1% come from version 0.9. */
const KINDS = Array.from({ length: 100 }, (_, n) => ({
  rev: n === 0 ? 'c' : n < 50 ? 'a' : 'b',
  region: `r${n % 5}`,
  [rules.VERSION_KEY]: n === 1 ? '0.9' : '1',
}));

/** Xorshift32, in (0, 1). */
export function randomFrom(seed: string): () => number {
  let state = hash('sha256', seed, 'buffer').readInt32LE() | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** Draws each device's fate when a step reaches it, and gives evidence as the fleet service would. */
export class Fleet {
  readonly total = newTally();
  eligible = 0;
  private readonly excused = newTally();
  private readonly devices: Device[];
  private readonly agenda: (() => void)[][] = [];
  private readonly book = new rules.SliceBook();
  private readonly bySlice: Tally[] = [];
  private readonly talliesOfKind = new Map<object, Tally[]>();
  private readonly outageAt: number;
  private comparison: rules.Comparison = { look: 0, signs: [] };
  private nextBucket = 0;

  constructor(
    private readonly story: Story,
    private readonly random: () => number,
  ) {
    this.outageAt = this.minutes(0, 180 * (story.soakHours ?? 1));
    this.devices = new Array(story.devices ?? 10_000).fill(0).map((_, n) => {
      const interval = random() < 0.9 ? 30 : 240;
      return {
        bucket: Math.floor(random() * 100),
        labels: KINDS[n % KINDS.length] ?? {},
        phase: this.minutes(0, interval),
        interval,
        isInOutage: story.hasOutage === true && random() < 0.5,
        troubledFrom: NEVER,
        stage: undefined,
        tallies: [],
        isReached: false,
        accepted_at: undefined,
        last_seen: 0,
        unhealthy_since: null,
        crashes: 0,
        crashed_at: 0,
      };
    });
    this.reach(0, 0);
  }

  reach(percent: number, minute: number): void {
    this.nextBucket = 100;
    for (const device of this.devices) {
      if (device.bucket >= percent) this.nextBucket = Math.min(this.nextBucket, device.bucket);
      if (device.bucket >= percent || device.isReached) continue;
      device.isReached = true;
      this.eligible++;
      let poll = lastPoll(device, minute) + device.interval;
      while (this.isOff(device, poll)) poll += device.interval;
      this.at(poll, () => this.offer(device, poll));
    }
  }

  tick(minute: number): void {
    for (const happen of this.agenda[minute] ?? []) happen();
  }

  /** After a resume, the failures so far count no more, nor do those still to come from stragglers of the slice. */
  excuse(slice?: rules.Slice): void {
    for (const device of this.devices) {
      const isStraggler =
        device.stage !== undefined && slice !== undefined && device.labels[slice.label] === slice.value;
      if (!isStraggler && device.stage !== 'failed' && device.stage !== 'silent') continue;
      const { stage = 'offered' } = device;
      for (const tally of device.tallies) tally[stage]--;
      device.tallies = [this.total, this.excused];
      for (const tally of device.tallies) tally[stage]++;
    }
  }

  /** One look at the devices, for faults after acceptance. */
  compare(minute: number, silenceMs: number): void {
    const [sign, powerReturns] = [this.story.lateFault?.sign, this.outageAt + OUTAGE_MINUTES];
    for (const device of this.devices) {
      const isOff = this.isOff(device, minute);
      const poll = lastPoll(
        device,
        Math.min(isOff ? this.outageAt : minute, sign === 'silent' ? device.troubledFrom : minute),
      );
      device.last_seen = Math.max(poll * MINUTE, device.accepted_at ?? -1);
      if (device.isInOutage && minute >= powerReturns) device.crashed_at = powerReturns * MINUTE;
      if (poll < device.troubledFrom) continue;
      if (sign === 'unhealthy') device.unhealthy_since ??= poll * MINUTE;
      if (sign === 'crashed') device.crashed_at = poll * MINUTE;
    }
    const signs = rules.compare(this.devices, 0, minute * MINUTE - silenceMs);
    this.comparison = { look: this.comparison.look + 1, signs };
  }

  evidence(): Omit<rules.Evidence, 'percent' | 'live' | 'heard_ms'> {
    const { places } = this.book.contents;
    const slices = this.bySlice.flatMap((tally, place) => {
      const { in_trial, failed, silent } = tally;
      if (in_trial + failed + silent === 0) return [];
      const { label, value } = rules.sliceOf(places[place] ?? '');
      return [{ label, value, devices: begunIn(tally), in_trial, failed, silent }];
    });
    const { total, eligible, excused, comparison, nextBucket: next_bucket } = this;
    return { ...total, offered: begunIn(total), eligible, slices, excused, comparison, next_bucket };
  }

  private offer(device: Device, minute: number): void {
    const { fault, lateFault } = this.story;
    const isExposed = !fault?.slice || device.labels[fault.slice.label] === fault.slice.value;
    const fails = fault !== undefined && isExposed && this.random() < fault.rate;
    const reboot = minute + this.minutes(1, 10);
    const serial = this.story.hasSerials ? String(begunIn(this.total)) : undefined;
    device.tallies = this.talliesOf(serial === undefined ? device.labels : { serial, ...device.labels });
    move(device, 'downloading');
    this.at(reboot, () => move(device, 'in_trial'));
    if (fails && fault.kind === 'fall back') return this.at(reboot + this.minutes(1, 10), () => move(device, 'failed'));
    if (fails) return this.at(reboot + 60, () => move(device, 'silent'));

    const accepted = reboot + this.minutes(2, 15);
    if (lateFault && this.random() < lateFault.rate) device.troubledFrom = accepted + this.minutes(0, 60);
    this.at(accepted, () => {
      move(device, 'updated');
      device.accepted_at = accepted * MINUTE;
    });
  }

  private isOff({ isInOutage }: Device, minute: number): boolean {
    return isInOutage && minute >= this.outageAt && minute < this.outageAt + OUTAGE_MINUTES;
  }

  private talliesOf(labels: Record<string, string>): Tally[] {
    const known = this.talliesOfKind.get(labels);
    if (known) return known;
    const places = this.book.enter(labels);
    const tallies = [this.total, ...places.map((place) => (this.bySlice[place] ??= newTally()))];
    if (places.length === Object.keys(labels).length) this.talliesOfKind.set(labels, tallies);
    return tallies;
  }

  private at(minute: number, happen: () => void): void {
    (this.agenda[minute] ??= []).push(happen);
  }

  private minutes(from: number, to: number): number {
    return Math.ceil(from + this.random() * (to - from));
  }
}

function lastPoll({ phase, interval }: Device, minute: number): number {
  return minute - ((minute - phase + interval) % interval);
}

function move(device: Device, stage: Stage): void {
  for (const tally of device.tallies) {
    if (device.stage) tally[device.stage]--;
    tally[stage]++;
  }
  device.stage = stage;
}
