import type { ReactNode } from 'react';
import { useApi } from '../api/queries.ts';
import type { FailureGroup, Rollout } from '../api/resources.ts';
import { Loaded } from '../design/loaded.tsx';
import { Panel } from '../design/page.tsx';
import { DeviceLink } from '../devices/device-link.tsx';
import { count, devices } from '../wording/quantities.ts';
import { Failure, Output } from './stages.tsx';

/** It is left out while no device has failed. */
export function FailuresPanel({ rollout, isFiltered }: { rollout: Rollout; isFiltered: boolean }): ReactNode {
  const failures = useApi('/v2/fleet/failures', { rollout_id: rollout.id });
  if (failures.isPending || failures.data?.length === 0) return null;
  return (
    <Panel title="Failed alike" aside={isFiltered && <span className="quiet">Whatever their labels</span>}>
      <Loaded query={failures}>
        {(groups) => (
          <ul className="failures">
            {groups.map((group) => (
              <Group key={group.deviceids[0]} hardware={rollout.firmware.hardware} group={group} />
            ))}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}

function Group({ hardware, group }: { hardware: string; group: FailureGroup }): ReactNode {
  const { failure, deviceids, estimated } = group;
  const unnamed = group.devices - deviceids.length;
  return (
    <li className="stack tight">
      <p>
        <strong>{devices(group.devices, estimated)}</strong> <Failure of={failure} />
      </p>
      <Output of={failure} />
      <p className="row">
        {deviceids.map((id) => (
          <DeviceLink key={id} hardware={hardware} id={id} />
        ))}
        {unnamed > 0 && <span className="quiet">and {count(unnamed)} more</span>}
      </p>
    </li>
  );
}
