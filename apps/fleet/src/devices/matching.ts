import { selectorOf, VERSION_KEY, type Term } from '@pawl/rules';
import { sql, type RawBuilder } from 'kysely';
import { labelTag, versionTag } from '../fleet.schema.ts';

/** A selector as a condition on rows of `device`. Here `pawl/version` is the version of any slot. */
export function matching(only: string | undefined): RawBuilder<boolean> {
  return sql`(${sql.join([sql`true`, ...(selectorOf(only) ?? []).map(conditionOf)], sql` and `)})`;
}

function conditionOf({ key, mayBeAbsent, isAllBut, values }: Term): RawBuilder<unknown> {
  if (values.length > 0) {
    const tags = values.map((value) => (key === VERSION_KEY ? versionTag(value) : labelTag(key, value)));
    return isAllBut ? sql`not tags && ${tags}` : sql`tags && ${tags}`;
  }
  const has =
    key === VERSION_KEY
      ? sql`jsonb_path_exists(record, '$.slots.*.installed')`
      : sql`coalesce(record->'labels' ? ${key}, false)`;
  return mayBeAbsent ? sql`not ${has}` : has;
}
