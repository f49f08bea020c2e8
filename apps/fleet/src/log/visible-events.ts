import type { Reach, Rights } from '@pawl/rules';
import { sql, type RawBuilder } from 'kysely';

/** Kinds of event are let in by name, so that a new kind starts out hidden. */
const OF_A_WHOLE_HARDWARE = ['hardware', 'upload', 'firmware', 'halt'];
const OF_FLEETS = [...OF_A_WHOLE_HARDWARE, 'rollout', 'plan', 'branch', 'device'];

const family = sql`split_part(type, '.', 1)`;

/** A condition on the log's rows. Events about people and keys are for those who administer everything. */
export function eventsVisibleTo(rights: Rights): RawBuilder<boolean> | undefined {
  if (rights.allow('administer')) return undefined;
  return sql`(${family} = any(${OF_FLEETS}) and (${sql.join([sql`false`, ...rights.grants.map(within)], sql` or `)}))`;
}

function within({ hardware, branch }: Reach): RawBuilder<boolean> {
  const isOfHardware = hardware ? sql`(data ->> 'hardware' = ${hardware} or type = 'branch.created')` : sql`true`;
  const isOfBranch = branch
    ? sql`coalesce(data ->> 'branch' = ${branch}, ${family} = any(${OF_A_WHOLE_HARDWARE}))`
    : sql`true`;
  return sql`(${isOfHardware} and ${isOfBranch})`;
}
