import { Factory, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../api/queries.ts';
import { ALL, type Enrolment } from '../api/resources.ts';
import { DialogButton } from '../design/dialog.tsx';
import { SelectField } from '../design/fields.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Badge } from '../design/notice.tsx';
import { Panel } from '../design/page.tsx';
import { Table, type Column } from '../design/table.tsx';
import { NoHardware } from '../hardware/no-hardware.tsx';
import { useMay } from '../session/session.tsx';
import { SettingsPage } from '../settings/settings.page.tsx';
import { useAddress } from '../shell/address.ts';
import { legible } from '../wording/legible.ts';
import { count } from '../wording/quantities.ts';
import { Ago, moment } from '../wording/time.tsx';
import { CreateEnrolmentDialog, RevokeEnrolmentDialog } from './enrolment.dialogs.tsx';

const STATUSES: Record<Enrolment['status'], ReactNode> = {
  active: <Badge tone="good">Active</Badge>,
  'used-up': <Badge tone="warn">Used up</Badge>,
  expired: <Badge>Expired</Badge>,
  revoked: <Badge>Revoked</Badge>,
};

const COLUMNS: Column<Enrolment>[] = [
  { name: 'Name', kind: 'lead', cell: ({ name }) => <strong>{legible(name)}</strong> },
  { name: 'Id', cell: ({ id }) => <code>{id}</code> },
  { name: 'Status', cell: ({ status }) => STATUSES[status] },
  { name: 'Claims', cell: ({ claims, max }) => (max ? `${count(claims)} of ${count(max)}` : count(claims)) },
  { name: 'Created', cell: ({ created_at }) => <Ago at={created_at} /> },
  {
    name: 'Expires',
    cell: ({ status, expires_at }) => status !== 'revoked' && (expires_at ? moment(expires_at) : 'Never'),
  },
];

const ACTIONS: Column<Enrolment> = {
  name: 'Actions',
  kind: 'actions',
  cell: (enrolment) =>
    enrolment.status !== 'revoked' && (
      <DialogButton
        opens={<RevokeEnrolmentDialog enrolment={enrolment} />}
        look="plain"
        label={`Revoke: ${enrolment.name}`}
      >
        Revoke
      </DialogButton>
    ),
};

export function EnrolmentPage(): ReactNode {
  const may = useMay();
  const [address, change] = useAddress();
  const list = useApi('/v2/hardware/list', ALL);
  const names = list.data?.map(({ hardware }) => hardware) ?? [];
  const hardware = address.hardware ?? names.find((name) => may('provision', { hardware: name })) ?? names[0];
  const mayChange = may('provision', { hardware });
  return (
    <SettingsPage
      title="Enrolment"
      subtitle="Tokens for factory images, which new devices trade for their own keys. Newest first."
      actions={
        hardware && (
          <>
            <div className="filters">
              <SelectField
                label="Hardware"
                options={names}
                value={hardware}
                onChange={(name) => change({ hardware: name })}
              />
            </div>
            {mayChange && (
              <DialogButton opens={<CreateEnrolmentDialog hardware={hardware} />} icon={Plus} look="primary">
                New token
              </DialogButton>
            )}
          </>
        )
      }
    >
      {hardware ? (
        <Tokens hardware={hardware} columns={mayChange ? [...COLUMNS, ACTIONS] : COLUMNS} />
      ) : (
        <Loaded query={list}>{() => <NoHardware />}</Loaded>
      )}
    </SettingsPage>
  );
}

function Tokens({ hardware, columns }: { hardware: string; columns: Column<Enrolment>[] }): ReactNode {
  const list = useApi('/v2/enrolment/list', { hardware, ...ALL });
  return (
    <Panel>
      <Loaded query={list}>
        {(tokens) =>
          tokens.length > 0 ? (
            <Table rows={tokens.toReversed()} keyOf={({ id }) => id} columns={columns} />
          ) : (
            <Empty icon={Factory} title="No enrolment tokens yet">
              With one in the factory image, nobody has to make a key for each device.
            </Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}
