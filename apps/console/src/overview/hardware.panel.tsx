import { OctagonX, Package } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useApi } from '../api/queries.ts';
import type { Halt, Rollout } from '../api/resources.ts';
import { DialogButton } from '../design/dialog.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Panel } from '../design/page.tsx';
import { fleetSize, VersionSpread } from '../devices/version-spread.tsx';
import { HaltDialog } from '../halts/halt.dialog.tsx';
import { TargetsTable } from '../rollouts/targets-table.tsx';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import { addressOf } from '../shell/address.ts';
import { devices } from '../wording/quantities.ts';

interface HardwareProps {
  hardware: string;
  current: Rollout[];
  halts: Halt[];
}

export function HardwarePanel({ hardware, ...targets }: HardwareProps): ReactNode {
  const versions = useApi('/v2/fleet/versions', { hardware });
  const mayHalt = useMay()('release', { hardware, branch: SOME });
  const hasRollouts = targets.current.length > 0;
  const aside = (
    <>
      {versions.data && <Link to={addressOf.devices(hardware)}>{devices(fleetSize(versions.data))}</Link>}
      {mayHalt && hasRollouts && (
        <DialogButton
          opens={<HaltDialog hardware={hardware} />}
          icon={OctagonX}
          look="plain"
          label={`Halt ${hardware}`}
        >
          Halt
        </DialogButton>
      )}
    </>
  );
  return (
    <Panel title={hardware} aside={aside}>
      <Loaded query={versions}>
        {(counts) => counts.length > 0 && <VersionSpread hardware={hardware} counts={counts} />}
      </Loaded>
      {hasRollouts ? (
        <TargetsTable {...targets} />
      ) : (
        <Empty icon={Package} title="Nothing is rolled out">
          A rollout starts from <Link to={`/firmware?hardware=${hardware}`}>firmware for {hardware}</Link>.
        </Empty>
      )}
    </Panel>
  );
}
