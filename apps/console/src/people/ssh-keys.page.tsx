import { KeyRound, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { TextField } from '../design/fields.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Panel } from '../design/page.tsx';
import { Table, type Column } from '../design/table.tsx';
import { useMay } from '../session/session.tsx';
import { SettingsPage } from '../settings/settings.page.tsx';
import { legible } from '../wording/legible.ts';
import { Ago } from '../wording/time.tsx';
import type { SshKey } from './holders.ts';
import { UserField } from './user-field.tsx';

const COLUMNS: Column<SshKey>[] = [
  { name: 'User', kind: 'lead', cell: ({ user }) => <strong>{user}</strong> },
  { name: 'Fingerprint', kind: 'lead', cell: ({ fingerprint }) => <code>{fingerprint}</code> },
  { name: 'Comment', cell: ({ comment }) => legible(comment) },
  { name: 'Added', cell: ({ created_at }) => <Ago at={created_at} /> },
  {
    name: 'Actions',
    kind: 'actions',
    cell: (key) => (
      <DialogButton opens={<RemoveDialog sshKey={key} />} look="plain" label={`Remove: ${key.fingerprint}`}>
        Remove
      </DialogButton>
    ),
  },
];

export function SshKeysPage(): ReactNode {
  const isAdmin = useMay()('administer');
  const list = useApi('/v2/access/ssh_key/list', {});
  return (
    <SettingsPage
      title="SSH keys"
      subtitle={
        isAdmin
          ? 'What people sign in to the pawl command with. Newest first.'
          : 'Your keys. An administrator can add one.'
      }
      actions={
        isAdmin && (
          <DialogButton opens={<AddDialog />} icon={Plus} look="primary">
            Add a key
          </DialogButton>
        )
      }
    >
      <Panel>
        <Loaded query={list}>
          {(keys) =>
            keys.length > 0 ? (
              <Table rows={keys.toReversed()} keyOf={({ fingerprint }) => fingerprint} columns={COLUMNS} />
            ) : (
              <Empty icon={KeyRound} title="No ssh keys yet">
                With one, the <code>pawl</code> command signs its user in by itself.
              </Empty>
            )
          }
        </Loaded>
      </Panel>
    </SettingsPage>
  );
}

function AddDialog(): ReactNode {
  const [user, setUser] = useState('');
  const [key, setKey] = useState('');
  const run = async (): Promise<SshKey> => {
    if (/PRIVATE KEY|PuTTY-User-Key-File/.test(key))
      throw new Error('This is a private key, so it was not sent. Paste the file that ends in .pub.');
    return call('post', '/v2/access/ssh_key/add', { user: user.trim() }, { body: { public_key: key.trim() } });
  };
  return (
    <CommandDialog title="Add an ssh key" confirm="Add key" run={run}>
      <UserField placeholder="ada" value={user} onChange={setUser} />
      <TextField
        label="Public key"
        hint="One line, as in ~/.ssh/id_ed25519.pub"
        placeholder="ssh-ed25519 AAAA…"
        required
        value={key}
        onChange={setKey}
      />
    </CommandDialog>
  );
}

function RemoveDialog({ sshKey: { user, fingerprint } }: { sshKey: SshKey }): ReactNode {
  return (
    <CommandDialog
      title={`Remove an ssh key of ${user}`}
      confirm="Remove key"
      isDangerous
      run={() => call('delete', '/v2/access/ssh_key/remove', { fingerprint })}
    >
      <p>
        <code>{fingerprint}</code> can't sign in any more, and the sign-ins that it has made end now.
      </p>
    </CommandDialog>
  );
}
