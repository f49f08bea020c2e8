import { Cpu } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../api/queries.ts';
import type { Attempt, Rollout } from '../api/resources.ts';
import { SelectField } from '../design/fields.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Panel } from '../design/page.tsx';
import { PagedTable, type Column } from '../design/table.tsx';
import { DeviceLink } from '../devices/device-link.tsx';
import { useAddress } from '../shell/address.ts';
import { bytes } from '../wording/quantities.ts';
import { Failure, STAGE_ORDER, StageBadge, STAGES, type Stage } from './stages.tsx';

const PAGE = 10;

export function AttemptsPanel({ rollout }: { rollout: Rollout }): ReactNode {
  const [{ after, only, ...address }, change] = useAddress();
  const stage = STAGE_ORDER.find((name) => name === address.stage);
  const query = { rollout_id: rollout.id, stage, only, after, results: PAGE + 1 };
  const attempts = useApi('/v2/fleet/attempts', query, { keepPrevious: true });
  const which = only ? 'such device' : 'device';
  const columns: Column<Attempt>[] = [
    { name: 'Device', cell: ({ deviceid }) => <DeviceLink hardware={rollout.firmware.hardware} id={deviceid} /> },
    { name: 'Stage', cell: (attempt) => <StageBadge stage={attempt.stage} /> },
    { name: 'Fetched', cell: ({ fetched_bytes }) => typeof fetched_bytes === 'number' && bytes(fetched_bytes) },
    {
      name: 'Reason',
      kind: 'lead',
      cell: ({ failure }) =>
        failure && (
          <div className="reason">
            <Failure of={failure} />
          </div>
        ),
    },
  ];
  const filter = (
    <div className="filters">
      <SelectField
        label="Stage"
        blank="Any stage"
        options={STAGE_ORDER}
        nameOf={(name) => STAGES[name as Stage].name}
        value={stage ?? ''}
        onChange={(name) => change({ stage: name, after: undefined })}
      />
    </div>
  );

  return (
    <Panel title={only ? `Devices with ${only}` : 'Devices'} aside={filter}>
      <Loaded query={attempts}>
        {(rows) => (
          <PagedTable
            rows={rows}
            keyOf={({ deviceid }) => deviceid}
            columns={columns}
            size={PAGE}
            cursor={after}
            cursorAfter={({ deviceid }) => deviceid}
            onTurn={(cursor) => change({ after: cursor })}
            empty={
              <Empty
                icon={Cpu}
                title={stage ? `No ${which} is at this stage` : `No ${which} has been offered it yet`}
              />
            }
          />
        )}
      </Loaded>
    </Panel>
  );
}
