import type { Reply, RolloutFunnel, Routes } from '@pawl/api';

/** Where a planned rollout stands. */
export interface Standing {
  funnel: RolloutFunnel;
  plan: Reply<Routes['planStatus']>;
}

/**
 * A plan is done as soon as it reaches its last step, and its guard may yet stop it, so the devices must finish too.
 * Some never do, such as a brick whose last report was lost: `isStill` says that waiting has stopped helping.
 */
export function isOver({ funnel, plan }: Standing, isStill: boolean): boolean {
  const { eligible, in_trial, updated, failed, silent } = funnel;
  if (plan.state === 'waiting' || plan.state === 'suspended') return false;
  if (plan.state === 'done') return isStill || (eligible > 0 && updated + failed + silent >= eligible);
  return isStill || in_trial === 0;
}

export function describeFunnel(funnel: RolloutFunnel): string {
  const { version, percent, status, eligible, offered, downloading, in_trial, updated, failed, silent } = funnel;
  const counts = Object.entries({ downloading, 'in trial': in_trial, updated, failed, silent });
  const stages = counts.map(([stage, devices]) => `${devices} ${stage}`).join(', ');
  const paused = status === 'inactive' && percent > 0 ? ', paused' : '';
  return `${version} at ${percent}%${paused}: ${offered} of ${eligible} offered, ${stages}`;
}
