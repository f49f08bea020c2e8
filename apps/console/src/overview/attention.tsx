import { useQueries } from '@tanstack/react-query';
import { CircleCheck, Pause, ShieldAlert, TriangleAlert, UserCheck, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { question, SELDOM } from '../api/queries.ts';
import type { Funnel, Halt, PlanStatus, Rollout } from '../api/resources.ts';
import { Notice, type Tone } from '../design/notice.tsx';
import { haltName, HaltNotice } from '../halts/halt-notice.tsx';
import { audience } from '../labels/selector.ts';
import { isOpen, reasonForStop } from '../plans/plans.ts';
import { isComplete, isInForce, isStoppedByGuard, releaseName, successorOf } from '../rollouts/scopes.ts';
import { addressOf } from '../shell/address.ts';
import { count, devices } from '../wording/quantities.ts';

/** A rollout with no plan is worth a look above this rate, which is a plan's usual limit. */
const NOTABLE_FAILURE_RATE = 0.02;

interface Concern {
  rollout: Rollout;
  tone: Tone;
  icon: LucideIcon;
  news: string;
  detail: string;
}

export function Attention({ current, halts }: { current: Rollout[]; halts: Halt[] }): ReactNode {
  const watched = current.filter((rollout) => rollout.percent > 0 && isInForce(rollout, current));
  const asked = watched.map((rollout) => [{ rollout_id: rollout.id }, isComplete(rollout) ? SELDOM : {}] as const);
  const funnels = useQueries({ queries: asked.map((about) => question('/v2/fleet/rollout', ...about)) });
  const plans = useQueries({ queries: asked.map((about) => question('/v2/rollout/plan_status', ...about)) });
  const unapproved = current.filter((rollout) => rollout.needs_approval && !successorOf(rollout, current));
  const all = watched
    .flatMap((rollout, index) => {
      const [plan, funnel] = [plans[index], funnels[index]];
      if (rollout.status === 'inactive') return pauseOf(rollout, plan?.data);
      if (!funnel?.data || plan?.isPending) return [];
      return failuresOf(rollout, funnel.data, plan?.data) ?? [];
    })
    .concat(unapproved.map(approvalOf))
    .sort((one, other) => Number(other.tone === 'bad') - Number(one.tone === 'bad'));
  const concerns = [...Map.groupBy(all, topicOf).values()].map((same) => ({
    ...(same.at(-1) as Concern),
    name: same
      .map(({ rollout }) => releaseName(rollout))
      .reverse()
      .join(' with '),
  }));
  const queries = [...funnels, ...plans];
  const failure = queries.find(({ error }) => error)?.error;
  const isCalm = halts.length + concerns.length === 0 && !failure;

  return (
    <section className="stack tight" aria-label="Needs attention">
      {halts.map((halt) => (
        <HaltNotice key={haltName(halt)} halt={halt} />
      ))}
      {concerns.map(({ rollout, name, news, detail, ...look }) => (
        <Notice
          key={`${rollout.id} ${news}`}
          {...look}
          title={`${name} ${news} on ${rollout.firmware.hardware}, ${rollout.branch}${rollout.only ? `, only ${rollout.only}` : ''}`}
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
      {isCalm && queries.some(({ isPending }) => isPending) && <Notice>Checking the rollouts…</Notice>}
      {isCalm && queries.every(({ isSuccess }) => isSuccess) && (
        <Notice tone="good" icon={CircleCheck}>
          Nothing needs attention.
        </Notice>
      )}
    </section>
  );
}

/** What befalls a whole set is told once. */
function topicOf({ rollout, news, detail }: Concern): string {
  return `${rollout.set?.[0] ?? rollout.id} ${news} ${detail}`;
}

function approvalOf(rollout: Rollout): Concern {
  if (rollout.widening) {
    const { created_by, only } = rollout.widening;
    const detail = `${created_by} asked to widen it to ${audience(only)}, which another releaser must approve.`;
    return { rollout, tone: 'warn', icon: UserCheck, news: 'needs approval', detail };
  }
  const detail = `${rollout.created_by} created it. It can't start until another releaser approves it.`;
  return { rollout, tone: 'warn', icon: UserCheck, news: 'needs approval', detail };
}

function pauseOf(rollout: Rollout, plan: PlanStatus | undefined): Concern {
  if (isStoppedByGuard(rollout))
    return { rollout, tone: 'bad', icon: ShieldAlert, news: 'stopped itself', detail: reasonForStop(rollout, plan) };
  const detail = `${rollout.created_by} paused it at ${rollout.percent}%. The devices that it reaches get no update.`;
  return { rollout, tone: 'warn', icon: Pause, news: 'is paused', detail };
}

function failuresOf(rollout: Rollout, funnel: Funnel, plan: PlanStatus | undefined): Concern | undefined {
  const failures = funnel.failed + funnel.silent;
  const limit = plan?.state === 'cancelled' ? undefined : plan?.settings?.max_failure_rate;
  if (failures <= (limit ?? NOTABLE_FAILURE_RATE) * funnel.offered) return undefined;
  const unguarded = plan && !isOpen(plan) ? ' No guard is watching it.' : '';
  const detail = `${count(failures)} of the ${devices(funnel.offered)} offered it failed or fell silent.${unguarded}`;
  return { rollout, tone: 'warn', icon: TriangleAlert, news: 'has failures', detail };
}
