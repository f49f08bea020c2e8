import { Cpu, ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useApi } from '../api/queries.ts';
import type { HawkbitAction, HawkbitDevice } from '../api/resources.ts';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Badge, type Tone } from '../design/notice.tsx';
import { Panel } from '../design/page.tsx';
import { PagedTable, type Column } from '../design/table.tsx';
import { DeviceLink } from '../devices/device-link.tsx';
import { addressOf, useAddress } from '../shell/address.ts';
import { legible } from '../wording/legible.ts';
import { Ago } from '../wording/time.tsx';

const PAGE = 25;

const STATES: Record<HawkbitAction['state'], { name: string; tone: Tone }> = {
  offered: { name: 'Offered', tone: 'neutral' },
  downloading: { name: 'Downloading', tone: 'accent' },
  installing: { name: 'Installing', tone: 'accent' },
  canceling: { name: 'Cancelling', tone: 'warn' },
  canceled: { name: 'Cancelled', tone: 'neutral' },
  succeeded: { name: 'Succeeded', tone: 'good' },
  failed: { name: 'Failed', tone: 'bad' },
};

const DEVICE_COLUMNS: Column<HawkbitDevice>[] = [
  { name: 'Runs', cell: ({ version }) => legible(version ?? 'unknown') },
  { name: 'Imported token', cell: ({ imported_token }) => (imported_token ? 'Yes' : 'No') },
  { name: 'Latest action', cell: ({ action }) => action && <State {...action} /> },
  { name: 'Not offered again', cell: ({ failed_versions }) => failed_versions.join(', ') },
];

const ACTION_COLUMNS: Column<HawkbitAction>[] = [
  { name: 'Id', cell: ({ action_id }) => <code>{action_id}</code> },
  {
    name: 'Firmware',
    cell: ({ rollout_id, slot, version }) => <Link to={addressOf.rollout(rollout_id)}>{`${slot} ${version}`}</Link>,
  },
  { name: 'State', cell: (action) => <State {...action} /> },
  { name: 'Changed', cell: ({ updated_at }) => <Ago at={updated_at} /> },
  { name: 'Detail', kind: 'lead', cell: ({ detail }) => detail && legible(detail) },
];

export function HawkbitDevices({ hardware }: { hardware: string }): ReactNode {
  const { range, paging } = usePages(hardware, 'skip_devices');
  const list = useApi('/v2/hawkbit/devices', { hardware, ...range }, { keepPrevious: true });
  const empty = (
    <Empty icon={Cpu} title="No devices yet">
      A device appears after its first poll, or after <code>pawl hawkbit import</code>.
    </Empty>
  );
  const columns = [deviceColumn(hardware), ...DEVICE_COLUMNS];
  return (
    <Panel title={`Devices of ${hardware}`}>
      <Loaded query={list}>
        {(rows) => <PagedTable {...paging} rows={rows} keyOf={(row) => row.deviceid} columns={columns} empty={empty} />}
      </Loaded>
    </Panel>
  );
}

export function HawkbitActions({ hardware }: { hardware: string }): ReactNode {
  const { range, paging } = usePages(hardware, 'skip_actions');
  const list = useApi('/v2/hawkbit/actions', { hardware, ...range }, { keepPrevious: true });
  const empty = (
    <Empty icon={ListChecks} title="No actions yet">
      An action is one try at giving one device one version.
    </Empty>
  );
  const columns = [deviceColumn(hardware), ...ACTION_COLUMNS];
  return (
    <Panel title={`Actions of ${hardware}`} aside={<span className="quiet">Newest first</span>}>
      <Loaded query={list}>
        {(rows) => (
          <PagedTable {...paging} rows={rows} keyOf={(row) => row.action_id} columns={columns} empty={empty} />
        )}
      </Loaded>
    </Panel>
  );
}

function State({ state }: HawkbitAction): ReactNode {
  return <Badge tone={STATES[state].tone}>{STATES[state].name}</Badge>;
}

function deviceColumn(hardware: string): Column<{ deviceid: string }> {
  return { name: 'Device', kind: 'lead', cell: ({ deviceid }) => <DeviceLink hardware={hardware} id={deviceid} /> };
}

interface Pages {
  range: { skip: number; results: number };
  paging: { size: number; cursor: string | undefined; cursorAfter: () => string; onTurn: (cursor?: string) => void };
}

/** These lists have no cursor, so the address holds how many rows to skip. */
function usePages(hardware: string, key: string): Pages {
  const [{ [key]: cursor }, change] = useAddress();
  const skip = Number(cursor) || 0;
  return {
    range: { skip, results: PAGE + 1 },
    paging: {
      size: PAGE,
      cursor,
      cursorAfter: () => String(skip + PAGE),
      onTurn: (next) => change({ hardware, [key]: next }),
    },
  };
}
