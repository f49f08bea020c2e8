import { GitBranch } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Navigate, useParams } from 'react-router';
import { useApi } from '../api/queries.ts';
import { ALL } from '../api/resources.ts';
import { DialogButton } from '../design/dialog.tsx';
import { Loaded } from '../design/loaded.tsx';
import { Notice } from '../design/notice.tsx';
import { Page, Panel } from '../design/page.tsx';
import { useBranchNames } from '../hardware/names.ts';
import { useMay } from '../session/session.tsx';
import { addressOf, useAddress } from '../shell/address.ts';
import { legible } from '../wording/legible.ts';
import { Ago } from '../wording/time.tsx';
import { DeviceFlags } from './device-facts.tsx';
import { ExplanationPanel } from './explanation.panel.tsx';
import { DEFAULT_BRANCH, MoveDeviceDialog } from './move-device.dialog.tsx';
import { Timeline } from './timeline.tsx';

export function DevicePage(): ReactNode {
  const { hardware = '' } = useParams();
  const [{ id }] = useAddress();
  if (!id) return <Navigate to={addressOf.devices(hardware)} replace />;
  return <DeviceView hardware={hardware} deviceid={id} />;
}

/** A device that has never polled has a page too, since it has a branch and would get an answer. */
function DeviceView(key: { hardware: string; deviceid: string }): ReactNode {
  const { hardware, deviceid } = key;
  const may = useMay();
  const found = useApi('/v2/fleet/devices', key);
  const assigned = useApi('/v2/branch/list_devices', key).data;
  const current = useApi('/v2/rollout/list', { hardware, current: true, ...ALL }).data ?? [];
  const timeline = useApi('/v2/fleet/timeline', key);

  const device = found.data?.[0];
  const branch = assigned && (assigned[0]?.branch ?? DEFAULT_BRANCH);
  const slots = device?.slots.map(({ slot }) => slot) ?? [...new Set(current.map(({ firmware }) => firmware.slot))];
  const destinations = useBranchNames().filter((name) => name !== branch && may('release', { hardware, branch: name }));
  const mayMove = branch !== undefined && may('release', { hardware, branch }) && destinations.length > 0;

  return (
    <Page
      title={legible(deviceid)}
      badges={device && <DeviceFlags device={device} />}
      subtitle={
        <>
          <Link to={addressOf.devices(hardware)}>{hardware}</Link>
          {branch && ` · on ${branch}`}
          {device && (
            <>
              {' · last seen '}
              <Ago at={device.last_seen} />
            </>
          )}
        </>
      }
      actions={
        mayMove && (
          <DialogButton
            opens={<MoveDeviceDialog {...key} from={branch} destinations={destinations} />}
            icon={GitBranch}
          >
            Change branch
          </DialogButton>
        )
      }
    >
      <Loaded query={found}>
        {() => (
          <>
            {!device && <Notice>Pawl has not heard from this device. This is what it would be told.</Notice>}
            {device?.shared_id && (
              <Notice tone="warn">Two devices seem to use this id, so its reports may be of either.</Notice>
            )}
            <div className="columns">
              <div className="stack">
                {slots.map((slot) => (
                  <ExplanationPanel key={slot} {...key} slot={slot} />
                ))}
              </div>
              <Panel title="Timeline">
                <Loaded query={timeline}>{(events) => <Timeline events={events} />}</Loaded>
              </Panel>
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}
