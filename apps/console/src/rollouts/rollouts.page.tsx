import { Plus, Rocket, TrendingUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useApi } from '../api/queries.ts';
import { ALL, type Rollout } from '../api/resources.ts';
import { DialogButton } from '../design/dialog.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Page, Panel } from '../design/page.tsx';
import { PagedTable, type Column } from '../design/table.tsx';
import { HardwareFilter } from '../hardware/hardware-filter.tsx';
import { OnlyBadge } from '../labels/labels.tsx';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import { addressOf, useAddress } from '../shell/address.ts';
import { ProtectionsPanel } from '../shipping/protections.panel.tsx';
import { ShipDialog } from '../shipping/ship.dialog.tsx';
import { Ago } from '../wording/time.tsx';
import { CreateRolloutDialog } from './create-rollout.dialog.tsx';
import { releaseName } from './scopes.ts';
import { SetBadge } from './sets.tsx';
import { PercentBar, StandingBadge, standingOf, type Standing } from './standing.tsx';

const PAGE = 50;

export function RolloutsPage(): ReactNode {
  const [{ hardware, skip }, change] = useAddress();
  const skipped = Number(skip ?? 0);
  const list = useApi('/v2/rollout/list', { hardware, skip: skipped, results: PAGE + 1 }, { keepPrevious: true });
  const current = useApi('/v2/rollout/list', { current: true, ...ALL });
  const create = useMay()('release', { hardware: hardware ?? SOME, branch: SOME }) && (
    <>
      <DialogButton opens={<CreateRolloutDialog hardware={hardware} />} icon={Plus}>
        New rollout
      </DialogButton>
      <DialogButton opens={<ShipDialog given={hardware} />} icon={Rocket} look="primary">
        Ship
      </DialogButton>
    </>
  );

  return (
    <Page
      title="Rollouts"
      subtitle="Each takes one firmware to a share of one branch."
      actions={
        <>
          <HardwareFilter value={hardware} onChange={(name) => change({ hardware: name, skip: undefined })} />
          {create}
        </>
      }
    >
      <Panel>
        <Loaded query={current.data ? list : current}>
          {(rows) => (
            <PagedTable
              rows={rows}
              keyOf={({ id }) => id}
              columns={columns((rollout) => standingOf(rollout, current.data ?? []))}
              size={PAGE}
              cursor={skip}
              cursorAfter={() => String(skipped + PAGE)}
              onTurn={(cursor) => change({ skip: cursor })}
              empty={
                <Empty icon={TrendingUp} title="No rollouts yet">
                  Ship a release, or start from <Link to="/firmware">firmware</Link> that has been uploaded.
                </Empty>
              }
            />
          )}
        </Loaded>
      </Panel>
      <ProtectionsPanel hardware={hardware} />
    </Page>
  );
}

function columns(standing: (rollout: Rollout) => Standing): Column<Rollout>[] {
  return [
    {
      name: 'Rollout',
      kind: 'lead',
      cell: (rollout) => (
        <>
          <Link to={addressOf.rollout(rollout.id)}>{releaseName(rollout)}</Link>{' '}
          <span className="quiet">#{rollout.id}</span> <SetBadge rollout={rollout} /> <OnlyBadge rollout={rollout} />
        </>
      ),
    },
    { name: 'Hardware', cell: ({ firmware }) => firmware.hardware },
    { name: 'Branch', cell: ({ branch }) => branch },
    { name: 'Changed', cell: ({ created_at }) => <Ago at={created_at} /> },
    { name: 'State', kind: 'lead', cell: (rollout) => <StandingBadge standing={standing(rollout)} /> },
    {
      name: 'Reach',
      kind: 'lead',
      cell: (rollout) => <PercentBar percent={rollout.percent} standing={standing(rollout)} />,
    },
  ];
}
