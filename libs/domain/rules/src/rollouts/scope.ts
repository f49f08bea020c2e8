import type { EventData, PawlEvent, ScopeId } from '@pawl/events';
import type { Selector } from '../selectors/selector.ts';
import { selectorOf } from '../selectors/syntax.ts';

export type RolloutStatus = 'active' | 'inactive';

export type SetMember = NonNullable<EventData<'rollout.created'>['set']>[number];

export interface Rollout extends ScopeId {
  id: number;
  version: string;
  versionSeq: number;
  epoch: number;
  seed: string;
  steppingStone: boolean;
  /** The rollouts that move with it, itself included. */
  set?: SetMember[];
  /** The devices that it is narrowed to. */
  only?: Selector;
  /** The selector that it gets once a second person approves. */
  requested?: string;
  isApproved?: boolean;
  /** 0 until the rollout is first expanded, which is also when it is first active. */
  percent: number;
  status: RolloutStatus;
  /** While it is paused: the rollout that led its scope at the pause, which is itself unless it was superseded. */
  pausedUnder?: number;
}

/** The rollouts of one hardware, slot and branch, oldest first. */
export type Scope = readonly Rollout[];

export type RolloutStep = PawlEvent<'rollout.expanded' | 'rollout.paused' | 'rollout.resumed' | 'rollout.activated'>;

/** Whether an event lets a rollout's firmware reach more devices. */
export function advances(
  event: PawlEvent,
): event is PawlEvent<'rollout.expanded' | 'rollout.resumed' | 'rollout.activated' | 'rollout.widened'> {
  return ['rollout.expanded', 'rollout.resumed', 'rollout.activated', 'rollout.widened'].includes(event.type);
}

export function newRollout({ data }: PawlEvent<'rollout.created'>): Rollout {
  const { hardware, slot, branch, version, epoch, seed, set } = data;
  return {
    id: data.rollout_id,
    hardware,
    slot,
    branch,
    version,
    versionSeq: data.version_seq,
    epoch,
    seed,
    steppingStone: data.stepping_stone,
    set,
    only: selectorOf(data.only),
    percent: 0,
    status: 'inactive',
  };
}

export function stateAfter({ type, data }: RolloutStep): Pick<Rollout, 'percent' | 'status'> {
  return { percent: data.percent, status: type === 'rollout.paused' ? 'inactive' : 'active' };
}

export function scopeOf(history: PawlEvent[]): Scope {
  const rollouts = new Map<number, Rollout>();
  let leading = 0;
  const change = ({ rollout_id }: { rollout_id: number }, changes: Partial<Rollout>): unknown =>
    Object.assign(rollouts.get(rollout_id) ?? {}, changes);

  for (const event of history) {
    switch (event.type) {
      case 'rollout.created':
        rollouts.set(event.data.rollout_id, newRollout(event));
        break;
      case 'rollout.approved':
        change(event.data, { isApproved: true });
        break;
      case 'rollout.widening_requested':
        change(event.data, { requested: event.data.only });
        break;
      case 'rollout.widened':
        change(event.data, { only: selectorOf(event.data.only), requested: undefined, isApproved: false });
        break;
      case 'rollout.expanded':
      case 'rollout.paused':
      case 'rollout.resumed':
      case 'rollout.activated':
        leading = Math.max(leading, event.data.rollout_id);
        change(event.data, {
          ...stateAfter(event),
          pausedUnder: event.type === 'rollout.paused' ? leading : undefined,
        });
    }
  }
  return [...rollouts.values()];
}

export function isFullyActive({ status, percent }: Pick<Rollout, 'percent' | 'status'>): boolean {
  return status === 'active' && percent === 100;
}

/** The latest rollout that has been active. It supersedes every earlier one. */
export function leader(scope: Scope): Rollout | undefined {
  return scope.findLast((rollout) => rollout.percent > 0);
}

/** The rollout that supersedes this one, if any does. */
export function successorOf(scope: Scope, rollout: Rollout): Rollout | undefined {
  const latest = leader(scope);
  return latest && latest.id > rollout.id ? latest : undefined;
}

export function notSuperseded(scope: Scope): Scope {
  const from = leader(scope)?.id ?? 0;
  return scope.filter((rollout) => rollout.id >= from);
}

/** How an event names its rollout. */
export function referenceTo({
  id,
  hardware,
  slot,
  branch,
  version,
}: Rollout): ScopeId & { rollout_id: number; version: string } {
  return { rollout_id: id, hardware, slot, branch, version };
}

export function describeScope({ hardware, slot, branch }: ScopeId): string {
  return `${hardware}/${slot}/${branch}`;
}
