import { SliceBook, type Attempt } from '@pawl/rules';
import type { Kysely } from 'kysely';
import type { AttemptRow, FleetTables, GuardColumns } from '../fleet.schema.ts';
import type { FirstOffer } from './batch.ts';
import { Tally } from './tally.ts';

/** Puts one batch's new attempts in their slices, and keeps the slices' counts. */
export class Slicing {
  readonly counts = new Tally<Omit<FleetTables['slice_count'], 'devices'>>();
  private readonly opened = new Map<number, SliceBook>();

  private constructor(private readonly stored: FleetTables['slice_book'][]) {}

  static async open(db: Kysely<FleetTables>, offers: FirstOffer[]): Promise<Slicing> {
    const ids = [...new Set(offers.map(({ rollout_id }) => rollout_id))];
    if (ids.length === 0) return new Slicing([]);
    return new Slicing(await db.selectFrom('slice_book').selectAll().where('rollout_id', 'in', ids).execute());
  }

  get books(): FleetTables['slice_book'][] {
    return Array.from(this.opened, ([rollout_id, book]) => ({ rollout_id, ...book.contents }));
  }

  columnsFor(attempt: Attempt, old: AttemptRow | undefined, offer: FirstOffer | undefined): GuardColumns {
    // A later offer won't do. Only devices that failed get one, so their slices would hold nothing but failures.
    const isFirst = offer && (!old || (old.slices === null && offer.at <= old.heard_at));
    const slices = isFirst ? this.bookOf(offer.rollout_id).enter(offer.labels) : (old?.slices ?? null);
    const failedAt = old?.stage === 'failed' ? (old.failed_at ?? old.heard_at) : attempt.heard_at;
    return {
      slices,
      sliced_as: slices && attempt.stage,
      offered_at: isFirst ? offer.at : (old?.offered_at ?? null),
      failed_at: attempt.stage === 'failed' ? failedAt : null,
    };
  }

  count({ rollout_id, slices, sliced_as: stage }: AttemptRow, change: 1 | -1): void {
    if (stage === null || stage === 'offered') return;
    for (const place of slices ?? []) this.counts.add({ rollout_id, place, stage }, change);
  }

  private bookOf(rolloutId: number): SliceBook {
    const book = this.opened.get(rolloutId) ?? new SliceBook(this.stored.find((row) => row.rollout_id === rolloutId));
    this.opened.set(rolloutId, book);
    return book;
  }
}
