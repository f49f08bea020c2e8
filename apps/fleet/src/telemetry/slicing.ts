import { SliceBook, type Attempt } from '@pawl/rules';
import type { Kysely } from 'kysely';
import type { AttemptRow, FleetTables, GuardColumns } from '../fleet.schema.ts';
import type { FirstOffer } from './batch.ts';
import { upsert } from './bulk.ts';
import { lockCounts } from './locks.ts';

/** Puts one batch's new attempts in their slices. */
export class Slicing {
  private constructor(
    private readonly books: Map<number, SliceBook>,
    private readonly mayChange: boolean,
  ) {}

  /** A place is never taken back, so only a label that has none needs the lock. */
  static async open(db: Kysely<FleetTables>, offers: FirstOffer[]): Promise<Slicing> {
    const books = await booksFor(db, offers);
    if (offers.every(({ rollout_id, labels }) => books.get(rollout_id)?.isSettled(labels)))
      return new Slicing(books, false);
    await lockCounts(db);
    return new Slicing(await booksFor(db, offers), true);
  }

  async write(db: Kysely<FleetTables>): Promise<void> {
    if (!this.mayChange) return;
    const rows = Array.from(this.books, ([rollout_id, book]) => ({ rollout_id, ...book.contents }));
    await upsert(db, 'slice_book', ['rollout_id'], rows);
  }

  columnsFor(attempt: Attempt, old: AttemptRow | undefined, offer: FirstOffer | undefined): GuardColumns {
    // A later offer won't do. Only devices that failed get one, so their slices would hold nothing but failures.
    const isFirst = offer && (!old || (old.slices === null && offer.at <= old.heard_at));
    const slices = (isFirst ? this.books.get(offer.rollout_id)?.enter(offer.labels) : old?.slices) ?? null;
    const failedAt = old?.stage === 'failed' ? (old.failed_at ?? old.heard_at) : attempt.heard_at;
    return {
      slices,
      sliced_as: slices && attempt.stage,
      offered_at: isFirst ? offer.at : (old?.offered_at ?? null),
      failed_at: attempt.stage === 'failed' ? failedAt : null,
    };
  }
}

async function booksFor(db: Kysely<FleetTables>, offers: FirstOffer[]): Promise<Map<number, SliceBook>> {
  const ids = [...new Set(offers.map(({ rollout_id }) => rollout_id))];
  if (ids.length === 0) return new Map();
  const stored = await db.selectFrom('slice_book').selectAll().where('rollout_id', 'in', ids).execute();
  return new Map(ids.map((id) => [id, new SliceBook(stored.find(({ rollout_id }) => rollout_id === id))]));
}
