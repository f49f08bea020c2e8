import { Cable, Plus, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import { isRefusal } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { ALL, type HawkbitHardware } from '../api/resources.ts';
import { DialogButton } from '../design/dialog.tsx';
import { chosenFrom, SelectField } from '../design/fields.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Badge } from '../design/notice.tsx';
import { Panel } from '../design/page.tsx';
import { Table, type Column } from '../design/table.tsx';
import { useMay } from '../session/session.tsx';
import { SettingsPage } from '../settings/settings.page.tsx';
import { useAddress } from '../shell/address.ts';
import { legible } from '../wording/legible.ts';
import { Ago } from '../wording/time.tsx';
import { HawkbitActions, HawkbitDevices } from './hawkbit-fleet.tsx';
import { DisableDialog, EnableDialog, RevokeGatewayTokenDialog, SetGatewayTokenDialog } from './hawkbit.dialogs.tsx';

const COLUMNS: Column<HawkbitHardware>[] = [
  { name: 'Hardware', kind: 'lead', cell: ({ hardware }) => <strong>{hardware}</strong> },
  { name: 'Tenant', cell: ({ tenant }) => <code>{tenant}</code> },
  { name: 'Slot', cell: ({ slot }) => slot },
  { name: 'Gateway token', cell: ({ gateway_token }) => (gateway_token ? <Badge tone="good">Set</Badge> : 'None') },
  {
    name: 'Enabled',
    cell: ({ enabled_at, enabled_by }) => (
      <>
        <Ago at={enabled_at} /> by {legible(enabled_by)}
      </>
    ),
  },
  { name: 'Actions', kind: 'actions', cell: (served) => <Commands {...served} /> },
];

export function HawkbitPage(): ReactNode {
  const may = useMay();
  const [address, change] = useAddress();
  const list = useApi('/v2/hawkbit/list', {});
  const known = useApi('/v2/hardware/list', ALL).data?.map(({ hardware }) => hardware) ?? [];
  // The service is optional. Without it, another one answers that there is no such route.
  const isOff = isRefusal(list.error) && list.error.status === 404;
  const served = isOff ? undefined : list.data?.map(({ hardware }) => hardware);
  const candidates = served
    ? known.filter((hardware) => !served.includes(hardware) && may('administer', { hardware }))
    : [];
  const hardware = chosenFrom(served ?? [], address.hardware);
  const choose = (name: string): void => change({ hardware: name, skip_devices: undefined, skip_actions: undefined });
  return (
    <SettingsPage
      title="hawkBit"
      subtitle="Hardware whose devices run SWUpdate, or another client of hawkBit's device API."
      actions={
        <>
          {served && served.length > 1 && (
            <div className="filters">
              <SelectField label="Hardware" options={served} value={hardware} onChange={choose} />
            </div>
          )}
          {candidates.length > 0 && (
            <DialogButton opens={<EnableDialog candidates={candidates} />} icon={Plus} look="primary">
              Enable hardware
            </DialogButton>
          )}
        </>
      }
    >
      <Panel>{isOff ? <NotRunning /> : <Loaded query={list}>{(rows) => <Served rows={rows} />}</Loaded>}</Panel>
      {hardware && (
        <div className="stack" key={hardware}>
          <HawkbitDevices hardware={hardware} />
          <HawkbitActions hardware={hardware} />
        </div>
      )}
    </SettingsPage>
  );
}

function NotRunning(): ReactNode {
  return (
    <Empty icon={Unplug} title="The hawkbit service isn't running">
      Name it among the services of <code>pawl serve</code>, or set <code>hawkbit.enabled</code> in the Helm chart. If
      it does run, have your proxy pass <code>/v2/hawkbit/</code> to it.
    </Empty>
  );
}

function Served({ rows }: { rows: HawkbitHardware[] }): ReactNode {
  if (rows.length > 0) return <Table rows={rows} keyOf={({ hardware }) => hardware} columns={COLUMNS} />;
  return (
    <Empty icon={Cable} title="No hardware is enabled yet">
      Once an admin enables one, its devices can move from hawkBit with the client and config that they have.
    </Empty>
  );
}

function Commands(served: HawkbitHardware): ReactNode {
  const may = useMay();
  const { hardware, gateway_token } = served;
  const offer = (name: string, dialog: ReactNode): ReactNode => (
    <DialogButton opens={dialog} look="plain" label={`${name}: ${hardware}`}>
      {name}
    </DialogButton>
  );
  // A gateway token speaks for every hardware of its tenant, so it takes an admin of everything.
  return (
    <>
      {may('administer') && offer('Set token', <SetGatewayTokenDialog {...served} />)}
      {may('administer') && gateway_token && offer('Revoke token', <RevokeGatewayTokenDialog {...served} />)}
      {may('administer', { hardware }) && offer('Disable', <DisableDialog {...served} />)}
    </>
  );
}
