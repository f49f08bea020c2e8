import { Problem } from '@pawl/api';
import { LOG_START, type LoggedEvent } from '@pawl/events';
import { checkHead, LOG_SUBJECT_PREFIX, type Bus, type PositionStore } from '@pawl/jetstream';
import { TargetIndex } from '@pawl/rules';
import { Loop, type Readiness } from '@pawl/runtime';
import { Freshness, type Standing } from './freshness.ts';

const CHECK_EVERY_MS = 1000;
/** No device downloads, installs and boots a version this soon after its upload. */
const QUICKEST_UPDATE_MS = 15_000;
const IMPORTED_IF_OLDER_MS = 5000;

interface Follower {
  apply(event: LoggedEvent): void;
}

/** The edge's copy of the log, in memory, and how far it can be trusted. */
export class Replica implements PositionStore, Readiness {
  /** No device is told of an upload before it is firmware. */
  readonly skips = `${LOG_SUBJECT_PREFIX}upload.`;
  readonly targets = new TargetIndex();
  readonly headChecks: Loop;
  private readonly freshness: Freshness;
  private readonly followers: Follower[] = [this.targets];
  private mark = LOG_START;

  constructor(bus: Bus, maxStalenessMs: number) {
    this.freshness = new Freshness(maxStalenessMs);
    this.headChecks = new Loop('updater-edge', Math.min(CHECK_EVERY_MS, maxStalenessMs / 4), async () => {
      const askedAt = performance.now();
      const answer = await checkHead(bus, this.mark);
      this.freshness.checked(answer, askedAt);
      if (!answer.on_log) {
        throw new Error(
          'JetStream or this edge has another history than the log in Postgres, so every device is held. ' +
            'Was the database restored? See docs/guides/backup.md.',
        );
      }
    });
  }

  /** Call it before the first event. */
  feed(...followers: Follower[]): void {
    this.followers.push(...followers);
  }

  apply(event: LoggedEvent): void {
    if (event.position === 1 && Date.now() - Date.parse(event.time) > IMPORTED_IF_OLDER_MS) this.freshness.revoke();
    for (const follower of this.followers) follower.apply(event);
    this.mark = event;
    this.freshness.reached(event.position);
  }

  standing(): Standing {
    return this.freshness.standing(performance.now());
  }

  /** Whether a device may have had this version from another edge, and any offer from here would take it back. */
  mayHaveMissed(hardware: string, slot: string, version: string | undefined): boolean {
    if (version === undefined || this.targets.knowsVersion(hardware, slot, version)) return false;
    return this.freshness.age(performance.now()) > QUICKEST_UPDATE_MS;
  }

  get stalenessSeconds(): number {
    return this.freshness.age(performance.now()) / 1000;
  }

  /** A stale edge stays ready: its answer, "keep what you have", is the right one. */
  check(): void {
    if (this.standing() === 'starting')
      throw new Problem('unavailable', 'The edge is catching up with the log. Try again.');
  }

  get position(): number {
    return this.mark.position;
  }

  load(): Promise<number> {
    return Promise.resolve(this.mark.position);
  }

  /** The position lives and dies with the copy. */
  save(): Promise<void> {
    return Promise.resolve();
  }
}
