import type { ReactNode } from 'react';
import { Link, Navigate, useParams } from 'react-router';
import { useApi } from '../api/queries.ts';
import { ALL } from '../api/resources.ts';
import { Loaded } from '../design/loaded.tsx';
import { Notice } from '../design/notice.tsx';
import { Page, Panel } from '../design/page.tsx';
import { haltName, HaltNotice } from '../halts/halt-notice.tsx';
import { DeviceLabels } from '../labels/labels.tsx';
import { addressOf, useAddress } from '../shell/address.ts';
import { legible } from '../wording/legible.ts';
import { Ago } from '../wording/time.tsx';
import { DeviceActions } from './device-actions.tsx';
import { DeviceFlags } from './device-facts.tsx';
import { ExplanationPanel } from './explanation.panel.tsx';
import { DEFAULT_BRANCH } from './move-device.dialog.tsx';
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
  const found = useApi('/v2/fleet/devices', key);
  const assigned = useApi('/v2/branch/list_devices', key).data;
  const current = useApi('/v2/rollout/list', { hardware, current: true, ...ALL }).data ?? [];
  const timeline = useApi('/v2/fleet/timeline', key);

  const device = found.data?.[0];
  const branch = assigned && (assigned[0]?.branch ?? DEFAULT_BRANCH);
  const slots = device?.slots.map(({ slot }) => slot) ?? [...new Set(current.map(({ firmware }) => firmware.slot))];
  const halts = useApi('/v2/rollout/halts', { hardware }).data?.filter((halt) => halt.deviceid === deviceid) ?? [];
  const isHalted = halts.some((halt) => !halt.slot && !halt.only && (halt.branch ?? branch) === branch);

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
      actions={branch && <DeviceActions {...key} branch={branch} isHalted={isHalted} />}
    >
      <Loaded query={found}>
        {() => (
          <>
            {device && <DeviceLabels device={device} />}
            {halts.map((halt) => (
              <HaltNotice key={haltName(halt)} halt={halt} />
            ))}
            {!device && (
              <Notice>Pawl has not heard from this device, or has forgotten it. This is what it would be told.</Notice>
            )}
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
