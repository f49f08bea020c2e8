import type { PawlEvent } from '@pawl/events';
import { Refusal } from '../refusal.ts';
import { changeableRollout } from '../rollouts/rollouts.ts';
import { referenceTo } from '../rollouts/scope.ts';
import { isWithin } from '../selectors/selector.ts';
import { formatSelector, selectorOf } from '../selectors/syntax.ts';
import { together, type RolloutSet } from './sets.ts';

/** On a protected branch, a rollout that has started only asks for it. One that hasn't loses its approval. */
export function widenSet(set: RolloutSet, only: string, protectedBranches: string[]): PawlEvent[] {
  const [{ scope, rollout }] = set;
  changeableRollout(scope, rollout.id);
  if (!isWithin(rollout.only, selectorOf(only))) {
    throw new Refusal(
      'selector-would-narrow',
      `Rollout ${rollout.id} is for ${formatSelector(rollout.only) || 'every device'}, and ${only} would leave some ` +
        'of those out. Drop terms or add values. To hold some devices back, use: pawl rollout halt --only',
    );
  }
  if (isWithin(selectorOf(only), rollout.only)) return [];
  const mustAsk = rollout.percent > 0 && protectedBranches.includes(rollout.branch);
  if (mustAsk && rollout.requested === only) return [];
  return together(set, (member): PawlEvent[] => [
    {
      type: mustAsk ? 'rollout.widening_requested' : 'rollout.widened',
      data: { ...referenceTo(changeableRollout(member.scope, member.rollout.id)), only },
    },
  ]);
}
