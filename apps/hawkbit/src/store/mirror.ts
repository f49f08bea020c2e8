import { setTimeout as sleep } from 'node:timers/promises';
import type { LoggedEvent } from '@pawl/events';
import { profileOf, type Profile } from '@pawl/rules';
import { Loop } from '@pawl/runtime';
import { sql, type Kysely } from 'kysely';
import { COLUMNS, controllerOf, keyOf, type DeviceKey, type DeviceRow } from './device-row.ts';
import type { HawkbitTables } from './hawkbit.schema.ts';
import { PackedMap } from './packed-map.ts';

const SYNC_EVERY_MS = 500;
/** However many wrong tokens ask for a look at the table. */
const MIN_GAP_MS = 50;
const MAX_WAIT_MS = 2000;
/** Cut off from Postgres for longer, it can't say which tokens still hold. */
const MAX_AGE_MS = 30_000;
const PAGE = 2000;

/** Enough of a device to tell that there is nothing to do. */
export interface Glance extends Profile {
  digest: string | null;
  isBusy: boolean;
  attributesDueAt: number;
  installedAction?: number;
}

type Packed = [
  born: number,
  revision: number,
  Glance['digest'],
  isBusy: number,
  attributesDueAt: number,
  installedAction: number,
  failed: string[],
  version: string | null,
  labels: Profile['labels'] | null,
];

interface Moment {
  /** Changes with a failover, a restart or a restore, after which transaction ids may be given out again. */
  era: string;
  snapshot: string;
}

/**
 * The table of devices, in memory and a moment behind. It follows by transaction id: each round reads the rows whose
 * last change the round before could not see, so a change that commits late is not missed. It never decides an offer.
 */
export class Mirror {
  readonly syncs = new Loop('hawkbit devices', SYNC_EVERY_MS, (stopping) => this.round(stopping));
  private entries = new PackedMap();
  private readonly endings = new Map<string, number>();
  private seen: Moment | undefined;
  private syncedAt = -Infinity;
  private awaited: PromiseWithResolvers<void> | undefined;

  constructor(
    private readonly db: Kysely<HawkbitTables>,
    private readonly isNeeded: () => boolean,
  ) {}

  get size(): number {
    return this.entries.size;
  }

  get ageMs(): number {
    return this.isNeeded() ? performance.now() - this.syncedAt : 0;
  }

  get isCurrent(): boolean {
    return this.ageMs < MAX_AGE_MS;
  }

  apply({ type, data, position }: LoggedEvent): void {
    if (type === 'device.decommissioned') this.endings.set(keyOf(data), position);
  }

  /** The position of its last decommissioning, or 0. */
  endOf(device: DeviceKey): number {
    return this.endings.get(keyOf(device)) ?? 0;
  }

  get(device: DeviceKey): Glance | undefined {
    const packed = unpack(this.entries, device);
    if (!packed || (this.endings.size > 0 && packed[0] < this.endOf(device))) return undefined;
    const [, , digest, isBusy, attributesDueAt, action, failed, version, labels] = packed;
    return {
      digest,
      isBusy: isBusy > 0,
      attributesDueAt,
      installedAction: action || undefined,
      failed,
      version: version ?? undefined,
      labels: labels ?? undefined,
    };
  }

  /** Takes a row that this process has just read or written. */
  learn(row: DeviceRow): void {
    keepNewer(this.entries, row);
  }

  /** Resolves once it has every change made before the call, or has tried for a while. */
  catchUp(): Promise<void> {
    if (!this.awaited) {
      this.awaited = Promise.withResolvers();
      setTimeout(this.awaited.resolve, MAX_WAIT_MS).unref();
      this.syncs.wake();
    }
    return this.awaited.promise;
  }

  private async round(stopping: AbortSignal): Promise<void> {
    const { awaited } = this;
    this.awaited = undefined;
    try {
      if (this.isNeeded()) await this.sync(stopping);
    } finally {
      awaited?.resolve();
      await sleep(MIN_GAP_MS);
    }
  }

  private async sync(stopping: AbortSignal): Promise<void> {
    const startedAt = performance.now();
    const now = await this.db
      .selectNoFrom([
        sql<string>`concat(pg_postmaster_start_time(), ' ', 'pawl_hawkbit.device'::regclass::oid)`.as('era'),
        sql<string>`pg_current_snapshot()::text`.as('snapshot'),
      ])
      .executeTakeFirstOrThrow();
    const since = now.era === this.seen?.era ? this.seen.snapshot : undefined;
    const entries = since === undefined ? new PackedMap() : this.entries;
    // The rows of a restored dump may have ids that this server has yet to reach.
    const isNew =
      since === undefined
        ? sql`true`
        : sql`changed < pg_snapshot_xmax(${now.snapshot}) and not pg_visible_in_snapshot(changed, ${since})`;

    // A snapshot's text begins with the oldest transaction that it can't see.
    let after = [since?.split(':')[0] ?? '0', '', ''];
    for (let count = PAGE; count === PAGE;) {
      stopping.throwIfAborted();
      const { rows } = await sql<DeviceRow & { changed: string }>`
        select ${COLUMNS}, changed from pawl_hawkbit.device
        where (changed, hardware, deviceid) > (${sql.join(after)}) and ${isNew}
        order by changed, hardware, deviceid limit ${PAGE}`.execute(this.db);
      for (const row of rows) keepNewer(entries, row);
      const last = rows.at(-1);
      if (last) after = [last.changed, last.hardware, last.deviceid];
      count = rows.length;
    }
    [this.entries, this.seen, this.syncedAt] = [entries, now, startedAt];
  }
}

export function glanceAt(row: DeviceRow): Glance {
  const device = controllerOf(row);
  return {
    ...profileOf(device),
    digest: row.token_digest,
    isBusy: row.state?.isBusy ?? false,
    attributesDueAt: device.attributesDueAt,
    installedAction: device.installed?.actionId,
  };
}

function unpack(entries: PackedMap, device: DeviceKey): Packed | undefined {
  const text = entries.get(keyOf(device));
  return text === undefined ? undefined : (JSON.parse(text) as Packed);
}

/** Answers on different connections may arrive out of order. */
function keepNewer(entries: PackedMap, row: DeviceRow): void {
  const known = unpack(entries, row);
  if (known && (known[0] - row.born || known[1] - row.revision) >= 0) return;
  const { digest, isBusy, attributesDueAt, installedAction = 0, failed, version = null, labels = null } = glanceAt(row);
  const packed: Packed = [
    row.born,
    row.revision,
    digest,
    Number(isBusy),
    attributesDueAt,
    installedAction,
    failed,
    version,
    labels,
  ];
  entries.set(keyOf(row), JSON.stringify(packed));
}
