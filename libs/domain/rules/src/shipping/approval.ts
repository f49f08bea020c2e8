import type { EventType, PawlEvent } from '@pawl/events';
import { Refusal } from '../refusal.ts';
import { changeableRollout } from '../rollouts/rollouts.ts';
import { referenceTo } from '../rollouts/scope.ts';
import { isEquivalent } from '../selectors/selector.ts';
import { formatSelector, selectorOf } from '../selectors/syntax.ts';
import { together, type RolloutSet } from './sets.ts';

export interface Approval {
  approver: string;
  /** The events of the named rollout's scope. */
  history: (PawlEvent & { actor: string })[];
  /** The selector that the approver has seen, if they say. */
  only?: string;
}

/** One approval is for the whole set. It carries out a widening that waits for it. */
export function approveSet(set: RolloutSet, { approver, history, only }: Approval): PawlEvent[] {
  const [{ scope, rollout: named }] = set;
  changeableRollout(scope, named.id);
  const { id, requested } = named;
  const current = requested ?? formatSelector(named.only);
  if (only !== undefined && !isEquivalent(selectorOf(only), selectorOf(current))) {
    throw new Refusal(
      'selector-changed',
      `Rollout ${id} would now be for ${current || 'every device'}. Look at it again.`,
    );
  }

  const lastActor = (type: EventType): string | undefined =>
    history.findLast((event) => event.type === type && 'rollout_id' in event.data && event.data.rollout_id === id)
      ?.actor;
  const widener = lastActor(requested === undefined ? 'rollout.widened' : 'rollout.widening_requested');
  const isCreator = requested === undefined && approver === lastActor('rollout.created');
  if (isCreator || (approver === widener && !(named.isApproved && requested === undefined))) {
    throw new Refusal(
      'own-approval',
      `${approver} ${isCreator ? 'created' : 'widened'} rollout ${id}, so another releaser must approve it. A token counts as its user.`,
    );
  }

  return together(set, ({ scope: own, rollout }): PawlEvent[] => {
    const data = referenceTo(changeableRollout(own, rollout.id));
    if (requested === undefined) return rollout.isApproved ? [] : [{ type: 'rollout.approved', data }];
    return [
      { type: 'rollout.widened', data: { ...data, only: requested } },
      { type: 'rollout.approved', data },
    ];
  });
}
