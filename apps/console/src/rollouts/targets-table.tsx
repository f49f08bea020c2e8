import { OctagonX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Halt, Rollout } from '../api/resources.ts';
import { Badge } from '../design/notice.tsx';
import { Table, type Column } from '../design/table.tsx';
import { OnlyBadge } from '../labels/labels.tsx';
import { addressOf } from '../shell/address.ts';
import { haltsOn, holdsAll, scopesOf, type Scope } from './scopes.ts';
import { SetBadge } from './sets.tsx';
import { PercentBar, StandingBadge, standingOf } from './standing.tsx';
import './targets-table.css';

interface TargetsProps {
  current: Rollout[];
  halts: Halt[];
  namesHardware?: boolean;
}

/** For each branch and slot, what is live and what is on its way. */
export function TargetsTable({ current, halts, namesHardware }: TargetsProps): ReactNode {
  const underWay = (rollout: Rollout): ReactNode => {
    const standing = standingOf(rollout, current);
    return (
      <li key={rollout.id}>
        <span className="row">
          <VersionLink rollout={rollout} /> <StandingBadge standing={standing} /> <SetBadge rollout={rollout} />{' '}
          <OnlyBadge rollout={rollout} />
        </span>
        <PercentBar percent={rollout.percent} standing={standing} />
      </li>
    );
  };
  const columns: Column<Scope>[] = [
    {
      name: 'Branch',
      cell: (scope) => (
        <span className="row">
          {scope.branch}
          <HaltBadge halts={haltsOn(scope, halts)} />
        </span>
      ),
    },
    { name: 'Slot', cell: ({ slot }) => slot },
    { name: 'Live', cell: ({ live }) => (live ? <VersionLink rollout={live} /> : <span className="quiet">None</span>) },
    {
      name: 'On its way',
      kind: 'lead',
      cell: ({ others }) => others.length > 0 && <ul className="stack tight">{others.map(underWay)}</ul>,
    },
  ];
  if (namesHardware)
    columns.unshift({ name: 'Hardware', kind: 'lead', cell: ({ hardware }) => <strong>{hardware}</strong> });
  return (
    <div className="targets">
      <Table
        rows={scopesOf(current)}
        keyOf={({ hardware, slot, branch }) => `${hardware}/${slot}/${branch}`}
        columns={columns}
      />
    </div>
  );
}

function HaltBadge({ halts }: { halts: Halt[] }): ReactNode {
  if (halts.length === 0) return null;
  const isWhole = halts.some(holdsAll);
  return (
    <Badge tone={isWhole ? 'bad' : 'warn'}>
      <OctagonX /> {isWhole ? 'Halted' : 'Partly halted'}
    </Badge>
  );
}

function VersionLink({ rollout }: { rollout: Rollout }): ReactNode {
  return <Link to={addressOf.rollout(rollout.id)}>{rollout.firmware.version}</Link>;
}
