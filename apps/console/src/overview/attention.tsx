import { useQueries } from '@tanstack/react-query';
import { CircleCheck, Pause, ShieldAlert, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { question } from '../api/queries.ts';
import type { Funnel, Halt, PlanStatus, Rollout } from '../api/resources.ts';
import { Notice, type Tone } from '../design/notice.tsx';
import { haltName, HaltNotice } from '../halts/halt-notice.tsx';
import { isOpen, reasonForStop } from '../plans/plans.ts';
import { isStoppedByGuard, releaseName, scopesOf } from '../rollouts/scopes.ts';
import { addressOf } from '../shell/address.ts';
import { count, devices } from '../wording/quantities.ts';

/** A rollout that has gone to every device is worth a look above this rate, which is a plan's usual limit. */
const NOTABLE_FAILURE_RATE = 0.02;

interface Concern {
  rollout: Rollout;
  tone: Tone;
  icon: LucideIcon;
  news: string;
  detail: string;
}

export function Attention(props: { current: Rollout[]; plans: Map<number, PlanStatus>; halts: Halt[] }): ReactNode {
  const { current, plans, halts } = props;
  const leaders = scopesOf(current).flatMap(({ leader }) => leader ?? []);
  const funnels = useQueries({
    queries: leaders.map(({ id, percent }) =>
      question('/v2/fleet/rollout', { rollout_id: id }, { everyMs: percent < 100 ? 4000 : 30_000 }),
    ),
  });
  const concerns = leaders
    .flatMap((rollout, index) => concernOf(rollout, plans.get(rollout.id), funnels[index]?.data) ?? [])
    .sort((one, other) => Number(other.tone === 'bad') - Number(one.tone === 'bad'));
  const failure = funnels.find(({ error }) => error)?.error;
  const isCalm = halts.length + concerns.length === 0 && !failure;

  return (
    <section className="stack tight" aria-label="Needs attention">
      {halts.map((halt) => (
        <HaltNotice key={haltName(halt)} halt={halt} />
      ))}
      {concerns.map(({ rollout, news, detail, ...look }) => (
        <Notice
          key={rollout.id}
          {...look}
          title={`${releaseName(rollout)} ${news} on ${rollout.firmware.hardware}, ${rollout.branch}`}
          action={
            <Link className="button" to={addressOf.rollout(rollout.id)}>
              Open rollout {rollout.id}
            </Link>
          }
        >
          {detail}
        </Notice>
      ))}
      {failure && <Notice tone="warn">Failing devices may not show here. {failure.message}</Notice>}
      {isCalm && funnels.some(({ isPending }) => isPending) && <Notice>Checking the rollouts…</Notice>}
      {isCalm && funnels.every(({ isSuccess }) => isSuccess) && (
        <Notice tone="good" icon={CircleCheck}>
          Nothing needs attention.
        </Notice>
      )}
    </section>
  );
}

function concernOf(rollout: Rollout, plan?: PlanStatus, funnel?: Funnel): Concern | undefined {
  if (rollout.status === 'inactive') {
    if (isStoppedByGuard(rollout))
      return { rollout, tone: 'bad', icon: ShieldAlert, news: 'stopped itself', detail: reasonForStop(rollout, plan) };
    const detail = `${rollout.created_by} paused it at ${rollout.percent}%. The devices that it reaches get no update.`;
    return { rollout, tone: 'warn', icon: Pause, news: 'is paused', detail };
  }
  if (!funnel) return undefined;
  const failures = funnel.failed + funnel.silent;
  const limit = isOpen(plan) ? plan?.settings?.max_failure_rate : undefined;
  if (failures <= (limit ?? NOTABLE_FAILURE_RATE) * funnel.offered) return undefined;
  const unguarded = plan && !isOpen(plan) ? ' No guard is watching it.' : '';
  const detail = `${count(failures)} of the ${devices(funnel.offered)} offered it failed or fell silent.${unguarded}`;
  return { rollout, tone: 'warn', icon: TriangleAlert, news: 'has failures', detail };
}
