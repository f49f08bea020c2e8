import { SearchX, ShieldOff, UserCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { OFTEN, useApi } from '../api/queries.ts';
import { ALL, type Rollout } from '../api/resources.ts';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Badge, Notice } from '../design/notice.tsx';
import { Page, Panel } from '../design/page.tsx';
import { haltName, HaltNotice } from '../halts/halt-notice.tsx';
import { EventFeed } from '../history/event-feed.tsx';
import { OnlyBadge } from '../labels/labels.tsx';
import { SelectorFilter } from '../labels/selector-field.tsx';
import { WideningNotice } from '../labels/widen.dialog.tsx';
import { GuardEvidence } from '../plans/guard-evidence.tsx';
import { PlanPanel } from '../plans/plan.panel.tsx';
import { overrulingIn } from '../plans/plans.ts';
import { StopNotice } from '../plans/stop-notice.tsx';
import { addressOf, useAddress } from '../shell/address.ts';
import { ApprovalNotice } from '../shipping/approval.tsx';
import { PromoteButton } from '../shipping/promote.dialog.tsx';
import { bytes } from '../wording/quantities.ts';
import { Ago } from '../wording/time.tsx';
import { AttemptsPanel } from './attempts.panel.tsx';
import { FailuresPanel } from './failures.panel.tsx';
import { FunnelChart, Reasons } from './funnel.tsx';
import { PercentChart } from './percent-chart.tsx';
import { isResumable, RolloutActions } from './rollout-actions.tsx';
import { haltsOn, holdsAll, isInForce, releaseName, rolloutName, successorOf } from './scopes.ts';
import { SetLinks } from './sets.tsx';
import { StandingBadge, standingOf } from './standing.tsx';

const RECENT_EVENTS = 8;

export function RolloutPage(): ReactNode {
  const { id = '' } = useParams();
  const found = useApi('/v2/rollout/list', { rollout_id: Number(id) }, OFTEN);
  const rollout = found.data?.[0];
  if (rollout) return <Loaded query={found}>{() => <RolloutView key={rollout.id} rollout={rollout} />}</Loaded>;
  return (
    <Page title={`Rollout ${id}`}>
      <Panel>
        <Loaded query={found}>
          {() => (
            <Empty icon={SearchX} title="There is no such rollout">
              Or your role doesn't show it. <Link to="/rollouts">See the rollouts</Link>
            </Empty>
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}

function RolloutView({ rollout }: { rollout: Rollout }): ReactNode {
  const { id: rollout_id, branch, firmware } = rollout;
  const { hardware } = firmware;
  const [{ only }, change] = useAddress();
  const funnel = useApi('/v2/fleet/rollout', { rollout_id, only }, { ...OFTEN, keepPrevious: true });
  const plan = useApi('/v2/rollout/plan_status', { rollout_id }, OFTEN);
  const events = useApi('/v2/log/list', { rollout_id, ...ALL }, OFTEN);
  const current = useApi('/v2/rollout/list', { hardware, current: true, ...ALL });
  const allHalts = useApi('/v2/rollout/halts', { hardware });
  const halts = haltsOn({ ...firmware, branch }, allHalts.data ?? []);
  const successor = successorOf(rollout, current.data ?? []);
  const standing = standingOf(rollout, current.data ?? []);
  const overruling = overrulingIn(events.data ?? []);
  const isKnown = current.data !== undefined;
  const isChangeable = isKnown && !successor;
  // A pause is offered even while it is unknown what is current: the server refuses one that would do nothing.
  const isOffered = isKnown ? isChangeable || isInForce(rollout, current.data) : current.isError;
  const isHaltable = !halts.some(holdsAll) && isOffered;

  return (
    <Page
      title={releaseName(rollout)}
      tabTitle={rolloutName(rollout)}
      badges={
        <>
          {isKnown && <StandingBadge standing={standing} />}
          <OnlyBadge rollout={rollout} />
          {rollout.stepping_stone && <Badge tone="violet">Stepping stone</Badge>}
          {rollout.approved_by && (
            <Badge tone="good">
              <UserCheck /> Approved by {rollout.approved_by}
            </Badge>
          )}
          {firmware.pruned_at && <Badge>Pruned</Badge>}
        </>
      }
      subtitle={`Rollout ${rollout_id} · ${hardware} · ${branch} · ${bytes(firmware.content_size)} · epoch ${firmware.epoch}`}
      actions={
        <>
          <PromoteButton rollout={rollout} />
          <RolloutActions
            rollout={rollout}
            standing={standing}
            isChangeable={isChangeable}
            isInForce={isOffered}
            isHaltable={isHaltable}
          />
        </>
      }
    >
      {allHalts.error && <Notice tone="warn">A halt may not show here. {allHalts.error.message}</Notice>}
      {current.error && (
        <Notice tone="warn">A later rollout may have superseded this one. {current.error.message}</Notice>
      )}
      {halts.map((halt) => (
        <HaltNotice key={haltName(halt)} halt={halt} />
      ))}
      {standing === 'unapproved' && <ApprovalNotice rollout={rollout} />}
      {rollout.widening && isChangeable && <WideningNotice rollout={rollout} widening={rollout.widening} />}
      {standing === 'stopped' && (
        <StopNotice rollout={rollout} plan={plan.data} isResumable={isResumable(rollout, isChangeable)} />
      )}
      {overruling && isOffered && (
        <Notice tone="warn" icon={ShieldOff} title="No guard is watching this rollout">
          {overruling.actor} overruled the guard's stop, <Ago at={overruling.time} />. Nothing will pause it if devices
          fail{isChangeable && ', unless it is planned again'}.
        </Notice>
      )}
      {successor && (
        <Notice>
          <Link to={addressOf.rollout(successor.id)}>{releaseName(successor)}</Link> has superseded this rollout.{' '}
          {isOffered ? describeSway(rollout) : 'It can no longer be changed.'}
        </Notice>
      )}
      <SetLinks rollout={rollout} />

      <div className="columns">
        <Panel title="Percent over time">
          <Loaded query={events}>{(all) => <PercentChart events={all} isRunning={standing === 'experiment'} />}</Loaded>
        </Panel>
        <Panel title="Funnel">
          <Loaded query={funnel}>{(counts) => <FunnelChart funnel={counts} />}</Loaded>
          <div className="padded">
            <SelectorFilter
              among={{ hardware, slot: firmware.slot, branch }}
              value={only}
              onChange={(text) => change({ only: text, after: undefined }, { replace: true })}
            />
          </div>
        </Panel>
      </div>
      <div className="columns thirds">
        <PlanPanel rollout={rollout} plan={plan} isOffered={isOffered} />
        <Panel title="Guard">
          <Loaded query={plan}>{(status) => <GuardEvidence plan={status} />}</Loaded>
        </Panel>
        <Panel title="Failure reasons" aside={only && <span className="quiet selector-text">With {only}</span>}>
          <Loaded query={funnel}>{(counts) => <Reasons funnel={counts} />}</Loaded>
        </Panel>
      </div>
      <FailuresPanel rollout={rollout} isFiltered={only !== undefined} />
      <div className="columns">
        <AttemptsPanel rollout={rollout} />
        <Panel title="Activity" aside={<Link to={`/history?hardware=${hardware}`}>All history</Link>}>
          <Loaded query={events}>{(all) => <EventFeed events={all.slice(-RECENT_EVENTS).reverse()} />}</Loaded>
        </Panel>
      </div>
    </Page>
  );
}

function describeSway({ status, stepping_stone }: Rollout): string {
  const devices = stepping_stone ? 'that need it as a stepping stone' : 'that nothing newer reaches';
  return status === 'active'
    ? `It still goes to the devices ${devices}, so it can be paused.`
    : `It holds the devices ${devices}.`;
}
