import { Injectable } from '@nestjs/common';
import * as rules from '@pawl/rules';
import { sql, type RawBuilder } from 'kysely';
import { FleetDatabase } from '../fleet.schema.ts';
import { isSilent } from './attempt.repository.ts';

/** Devices that the counts beside the rows can't tell apart, for a slice or, with no place, for the whole rollout. */
interface Exceptions {
  place: number | null;
  silent: number;
  excused_silent: number;
  excused_failed: number;
}

const NONE: Exceptions = { place: null, silent: 0, excused_silent: 0, excused_failed: 0 };

type SliceRow = Record<'place' | 'begun' | 'failed' | 'in_trial', number>;

/** One row for each slice of these rollouts that has a device failed or in trial. */
const troubledSlices = (rolloutIds: number[]): RawBuilder<SliceRow> => sql`
  select rollout_id, place, sum(devices)::bigint as begun,
    coalesce(sum(devices) filter (where stage = 'failed'), 0)::bigint as failed,
    coalesce(sum(devices) filter (where stage = 'in_trial'), 0)::bigint as in_trial
  from pawl_fleet.slice_count where rollout_id = any(${rolloutIds})
  group by rollout_id, place having bool_or(stage in ('failed', 'in_trial') and devices > 0) order by place`;

@Injectable()
export class SliceRepository {
  constructor(private readonly fleet: FleetDatabase) {}

  /** Slices with about as many bad devices are merged into the worst that any of them could be, so few travel. */
  async worstCases(rolloutIds: number[]): Promise<Map<number, rules.Verdicts['slices']>> {
    const { rows } = await sql<{ rollout_id: number; cases: [number, number][] }>`
      select rollout_id, json_agg(json_build_array(bad, good)) as cases from (
        select rollout_id, max(failed + in_trial) as bad, min(begun - failed - in_trial) as good
        from (${troubledSlices(rolloutIds)}) slices group by rollout_id, floor(ln(greatest(failed + in_trial, 1)) / ln(2))
      ) merged group by rollout_id`.execute(this.fleet.db);
    return new Map(rows.map(({ rollout_id, cases }) => [rollout_id, cases]));
  }

  /** It reads the rows of the silent, and after a reopening those of the failed. All else comes from the counts. */
  evidence(
    hardware: string,
    { rollout_id, silence_ms, reopened }: rules.EvidenceRequest,
    silentBefore: number,
  ): Promise<Pick<rules.Evidence, 'slices' | 'excused'>> {
    const snapshot = this.fleet.db.transaction().setIsolationLevel('repeatable read');
    return snapshot.execute(async (db) => {
      const book = db.selectFrom('slice_book').select('places').where('rollout_id', '=', rollout_id);
      const { places = [] } = (await book.executeTakeFirst()) ?? {};
      const named = (reopened?.slices ?? []).map((slice) => places.indexOf(rules.sliceId(slice)));
      const at = reopened?.at ?? 0;
      const { rows: exceptions } = await sql<Exceptions>`
        select place, count(*) filter (where stage = 'in_trial') as silent,
          count(*) filter (where stage = 'in_trial' and is_excused) as excused_silent,
          count(*) filter (where stage = 'failed' and is_excused) as excused_failed
        from (
          select stage, slices, (slices && ${named}::smallint[] and offered_at <= ${at}) or
            case stage when 'failed' then coalesce(failed_at, heard_at) else heard_at + ${silence_ms} end <= ${at} as is_excused
          from pawl_fleet.rollout_attempt
          where rollout_id = ${rollout_id} and (${isSilent(hardware, silentBefore)} or (${at > 0} and stage = 'failed'))
        ) attempts, unnest(array_append(slices, null)) place
        group by place`.execute(db);
      const byPlace = new Map(exceptions.map((row) => [row.place, row]));

      const { rows } = await troubledSlices([rollout_id]).execute(db);
      const slices = rows.map(({ place, begun, failed, in_trial }) => {
        const { silent, excused_silent, excused_failed } = byPlace.get(place) ?? NONE;
        return {
          ...rules.sliceOf(places[place] ?? ''),
          devices: Math.max(0, begun - excused_silent - excused_failed),
          in_trial: Math.max(0, in_trial - silent),
          failed: Math.max(0, failed - excused_failed),
          silent: silent - excused_silent,
        };
      });
      const all = byPlace.get(null) ?? NONE;
      return { slices, excused: { failed: all.excused_failed, silent: all.excused_silent } };
    });
  }
}
