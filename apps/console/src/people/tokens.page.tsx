import { Plus, Ticket } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { CommandDialog, DialogButton, useShowDialog } from '../design/dialog.tsx';
import { TextField } from '../design/fields.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Badge } from '../design/notice.tsx';
import { Panel } from '../design/page.tsx';
import { Table, type Column } from '../design/table.tsx';
import { useMay } from '../session/session.tsx';
import { SecretDialog } from '../settings/secret.dialog.tsx';
import { SettingsPage } from '../settings/settings.page.tsx';
import { legible } from '../wording/legible.ts';
import { TIME_UNITS } from '../wording/quantities.ts';
import { Ago, moment } from '../wording/time.tsx';
import type { Token } from './holders.ts';
import { UserField } from './user-field.tsx';

const STATUSES: Record<Token['status'], ReactNode> = {
  active: <Badge tone="good">Active</Badge>,
  expired: <Badge>Expired</Badge>,
  revoked: <Badge>Revoked</Badge>,
};

const COLUMNS: Column<Token>[] = [
  { name: 'User', kind: 'lead', cell: ({ user }) => <strong>{user}</strong> },
  { name: 'Purpose', cell: ({ name }) => name && legible(name) },
  { name: 'Id', cell: ({ id }) => <code>{id}</code> },
  { name: 'Status', cell: ({ status }) => STATUSES[status] },
  { name: 'Created', cell: ({ created_at }) => <Ago at={created_at} /> },
  { name: 'Expires', cell: ({ status, expires_at }) => status !== 'revoked' && moment(expires_at) },
  {
    name: 'Actions',
    kind: 'actions',
    cell: (token) =>
      token.status === 'active' && (
        <DialogButton opens={<RevokeDialog token={token} />} look="plain" label={`Revoke: token ${token.id}`}>
          Revoke
        </DialogButton>
      ),
  },
];

export function TokensPage(): ReactNode {
  const isAdmin = useMay()('administer');
  const list = useApi('/v2/access/token/list', {});
  return (
    <SettingsPage
      title="Tokens"
      subtitle={
        isAdmin
          ? 'What programs, such as your CI, sign in with. Newest first.'
          : 'Your tokens. An administrator can create one.'
      }
      actions={
        isAdmin && (
          <DialogButton opens={<CreateDialog />} icon={Plus} look="primary">
            New token
          </DialogButton>
        )
      }
    >
      <Panel>
        <Loaded query={list}>
          {(tokens) =>
            tokens.length > 0 ? (
              <Table rows={tokens.toReversed()} keyOf={({ id }) => id} columns={COLUMNS} />
            ) : (
              <Empty icon={Ticket} title="No tokens yet">
                A token lets a program act as a user, with that user's roles.
              </Empty>
            )
          }
        </Loaded>
      </Panel>
    </SettingsPage>
  );
}

function CreateDialog(): ReactNode {
  const show = useShowDialog();
  const [form, setForm] = useState({ user: '', name: '', days: '90' });
  const edit = (key: keyof typeof form) => (value: string) => setForm({ ...form, [key]: value });
  const query = {
    user: form.user.trim(),
    name: form.name.trim() || undefined,
    lifetime_ms: Number(form.days) * TIME_UNITS.day,
  };
  const hint = (
    <>
      Give it to the program as <code>PAWL_TOKEN</code>.
    </>
  );
  return (
    <CommandDialog
      title="New token"
      confirm="Create token"
      run={() => call('post', '/v2/access/token/create', query)}
      onDone={({ user, token }) =>
        show(<SecretDialog title={`The new token of ${user}`} label="Token" hint={hint} secret={token} />)
      }
    >
      <UserField placeholder="ci" value={form.user} onChange={edit('user')} />
      <div className="field-pair">
        <TextField
          label="Purpose"
          hint="Optional"
          placeholder="Nightly builds"
          value={form.name}
          onChange={edit('name')}
        />
        <TextField
          label="Days until it expires"
          type="number"
          required
          min={1}
          max={3650}
          value={form.days}
          onChange={edit('days')}
        />
      </div>
    </CommandDialog>
  );
}

function RevokeDialog({ token: { id, user, name } }: { token: Token }): ReactNode {
  return (
    <CommandDialog
      title={`Revoke a token of ${user}`}
      confirm="Revoke token"
      isDangerous
      run={() => call('post', '/v2/access/token/revoke', { id })}
    >
      <p>
        Whatever uses <code>{id}</code>
        {name && ` (${legible(name)})`} is refused from its next request. This can't be undone.
      </p>
    </CommandDialog>
  );
}
