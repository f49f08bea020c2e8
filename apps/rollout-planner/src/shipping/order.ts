import { planSettingsOf, Problem, type Query, type Routes, type SlotVersion } from '@pawl/api';
import type { Facts } from '@pawl/event-log';
import { streams, type PawlEvent, type ReleaseId } from '@pawl/events';
import * as rules from '@pawl/rules';
import { readProtected } from '@pawl/service-kit';
import { freshSeed, nextRolloutId, requireWholeStone } from '../rollouts/new-rollouts.ts';

/** What `ship` or `promote` asks for. */
export interface Order {
  hardware: string;
  branch: string;
  wanted: SlotVersion[];
  steppingStone: boolean;
  only?: string;
  /** Whether `only` was not asked for, and yields to the selector of rollouts that exist. */
  isOnlyInherited?: boolean;
  start: rules.Start;
  /** Given only in a dry run before the upload. Missing firmware is then taken to come next, with this epoch. */
  assumedEpoch?: number;
}

export interface Decision {
  firmware: rules.Firmware[];
  ids: number[];
  only?: string;
  /** As it stands once its rollouts exist, and before it is started. A member that can still move comes first. */
  set: rules.RolloutSet;
  isNew: boolean;
  events: PawlEvent[];
  unapproved?: rules.Refusal;
}

const PLAN_PARAMETERS = [
  'steps',
  'soak_ms',
  'silence_ms',
  'max_failure_rate',
  'start_at',
  'hours',
  'timezone',
] as const;

export function startOf(query: Query<Routes['ship' | 'promoteRollout']>): rules.Start {
  if (query.percent === undefined) return { settings: planSettingsOf(query) };
  const stray = PLAN_PARAMETERS.find((name) => query[name] !== undefined);
  if (stray)
    throw new Problem('bad-parameter', `Parameter "${stray}" is for a plan, and "percent" starts without one.`);
  return { percent: query.percent };
}

export async function decide(facts: Facts, order: Order): Promise<Decision> {
  const { hardware, branch, steppingStone } = order;
  requireWholeStone(steppingStone, order.only);
  const firstId = await nextRolloutId(facts);
  const parts = await Promise.all(
    order.wanted.map(async (wanted) => {
      const history = await facts.stream(streams.scope({ hardware, branch, slot: wanted.slot }));
      const scope = rules.scopeOf(history);
      return { history, scope, firmware: await firmwareOf(facts, { hardware, ...wanted }, scope, order.assumedEpoch) };
    }),
  );
  const earlier = parts[0]?.scope.find(({ version }) => version === order.wanted[0]?.version);
  const only = earlier && order.isOnlyInherited ? rules.formatSelector(earlier.only) : order.only;
  const { ids, events: created } = rules.createSet(
    { branch, parts, steppingStone, only },
    { firstId, freshSeed: freshSeed() },
  );

  const time = new Date().toISOString();
  const members = parts.map(({ history }, index) =>
    rules.planOf(
      [...history, ...created.slice(index, index + 1).map((event) => ({ ...event, time }))],
      Number(ids[index]),
    ),
  );
  const isSuperseded = ({ scope, rollout }: rules.PlannedRollout): boolean => !!rules.successorOf(scope, rollout);
  const set = members.toSorted(
    (one, other) => +isSuperseded(one) - +isSuperseded(other),
  ) as unknown as rules.RolloutSet;
  const protectedBranches = await readProtected(facts, hardware);
  return {
    firmware: parts.map(({ firmware }) => firmware),
    ids,
    only,
    set,
    isNew: created.length > 0,
    events: [...created, ...rules.startSet(set, order.start, protectedBranches, only)],
    unapproved: isSuperseded(set[0]) ? undefined : rules.approvalRefusal(set[0].rollout, protectedBranches),
  };
}

async function firmwareOf(
  facts: Facts,
  id: ReleaseId,
  scope: rules.Scope,
  assumedEpoch?: number,
): Promise<rules.Firmware> {
  const release = rules.releaseOf(await facts.stream(streams.release(id)));
  if (release.stage !== 'registered' && assumedEpoch !== undefined) {
    const image = { upload_id: '', image_key: '', content_size: 0, content_md5: '', content_sha256: '' };
    return { ...id, ...image, epoch: assumedEpoch, version_seq: Number.MAX_SAFE_INTEGER };
  }
  // A repeat needs no image.
  const isShipped = scope.some(({ version }) => version === id.version);
  return isShipped ? rules.registeredFirmware(release, id) : rules.availableFirmware(release, id);
}
