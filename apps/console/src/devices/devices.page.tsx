import { Cpu, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../api/queries.ts';
import { ALL, type Device } from '../api/resources.ts';
import { CheckField, SelectField, TextField } from '../design/fields.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Page, Panel } from '../design/page.tsx';
import { PagedTable, type Column } from '../design/table.tsx';
import { NoHardware } from '../hardware/no-hardware.tsx';
import { SelectorFilter } from '../labels/selector-field.tsx';
import { useAddress, useDraft } from '../shell/address.ts';
import { devices } from '../wording/quantities.ts';
import { Ago } from '../wording/time.tsx';
import { DeviceFlags, LatestReport } from './device-facts.tsx';
import { DeviceLink } from './device-link.tsx';
import { fleetSize, VersionSpread } from './version-spread.tsx';

const PAGE = 25;

const COLUMNS: Column<Device>[] = [
  {
    name: 'Device',
    kind: 'lead',
    cell: (device) => (
      <span className="row">
        <DeviceLink hardware={device.hardware} id={device.deviceid} /> <DeviceFlags device={device} />
      </span>
    ),
  },
  { name: 'Branch', cell: ({ branch }) => branch },
  {
    name: 'Runs',
    cell: ({ slots }) =>
      slots.map(({ slot, version }) => (
        <div key={slot}>
          <span className="quiet">{slot}</span> {version ?? 'unknown'}
        </div>
      )),
  },
  { name: 'Last seen', cell: ({ last_seen }) => <Ago at={last_seen} /> },
  {
    name: 'Latest report',
    kind: 'lead',
    cell: ({ slots }) => slots.map(({ slot, report }) => <LatestReport key={slot} report={report} />),
  },
];

export function DevicesPage(): ReactNode {
  const [address, change] = useAddress();
  const list = useApi('/v2/hardware/list', ALL);
  const names = list.data?.map(({ hardware }) => hardware) ?? [];
  const hardware = address.hardware ?? names[0];
  const choose = (name: string): void =>
    change({ hardware: name, version: undefined, only: undefined, after: undefined });
  return (
    <Page
      title="Devices"
      subtitle="What each device said that it runs, when it last polled."
      actions={
        hardware && (
          <div className="filters">
            <SelectField label="Hardware" options={names} value={hardware} onChange={choose} />
          </div>
        )
      }
    >
      {hardware ? <Fleet key={hardware} hardware={hardware} /> : <Loaded query={list}>{() => <NoHardware />}</Loaded>}
    </Page>
  );
}

function Fleet({ hardware }: { hardware: string }): ReactNode {
  const [{ prefix, version, shared, only, after }, change] = useAddress();
  const filter = (by: Record<string, string>, replace = false): void =>
    change({ hardware, ...by, after: undefined }, { replace });
  const [typed, setTyped] = useDraft(prefix ?? '', (text) => filter({ prefix: text }, true));
  const versions = useApi('/v2/fleet/versions', { hardware });
  const query = { hardware, prefix, version, only, shared_id: shared ? true : undefined, after, results: PAGE + 1 };
  const found = useApi('/v2/fleet/devices', query, { keepPrevious: true });

  const filters = (
    <div className="filters row">
      <CheckField label="Shared ids" value={!!shared} onChange={(isOn) => filter({ shared: isOn ? 'true' : '' })} />
      <SelectField
        label="Version"
        blank="Any version"
        options={[...new Set(versions.data?.flatMap((count) => count.version ?? []))].sort()}
        value={version ?? ''}
        onChange={(name) => filter({ version: name })}
      />
      <TextField label="Search by id" type="search" placeholder="Id starts with…" value={typed} onChange={setTyped} />
    </div>
  );
  const empty =
    (prefix ?? version ?? shared ?? only) ? (
      <Empty icon={SearchX} title="No device matches">
        {prefix && (
          <>
            Ids are case-sensitive. If it has never polled, you can still look up{' '}
            <DeviceLink hardware={hardware} id={prefix} />.
          </>
        )}
      </Empty>
    ) : (
      <Empty icon={Cpu} title="No device has polled yet">
        A device appears here after its first poll.
      </Empty>
    );

  return (
    <>
      {versions.data?.length !== 0 && (
        <Panel
          title="Version spread"
          aside={versions.data && <span className="quiet">{devices(fleetSize(versions.data))}</span>}
        >
          <Loaded query={versions}>{(counts) => <VersionSpread hardware={hardware} counts={counts} />}</Loaded>
        </Panel>
      )}
      <Panel title="Devices" aside={filters}>
        <div className="padded">
          <SelectorFilter among={{ hardware }} value={only} onChange={(text = '') => filter({ only: text }, true)} />
        </div>
        <Loaded query={found}>
          {(rows) => (
            <PagedTable
              rows={rows}
              keyOf={({ deviceid }) => deviceid}
              columns={COLUMNS}
              size={PAGE}
              cursor={after}
              cursorAfter={({ deviceid }) => deviceid}
              onTurn={(cursor) => change({ hardware, after: cursor })}
              empty={empty}
            />
          )}
        </Loaded>
      </Panel>
    </>
  );
}
