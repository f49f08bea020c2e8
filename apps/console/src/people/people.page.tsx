import { Plus, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../api/queries.ts';
import { DialogButton } from '../design/dialog.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Badge } from '../design/notice.tsx';
import { Panel } from '../design/page.tsx';
import { Table, type Column } from '../design/table.tsx';
import { SOME } from '../session/permissions.ts';
import { useIdentity, useMay } from '../session/session.tsx';
import { SettingsPage } from '../settings/settings.page.tsx';
import { legible } from '../wording/legible.ts';
import { GrantDialog, RevokeDialog } from './grant.dialogs.tsx';
import { holdersIn, isOf, nameOf, reachOf, waysIn, type Grant, type Holder } from './holders.ts';
import './people.css';

export function PeoplePage(): ReactNode {
  const may = useMay();
  const me = useIdentity().user;
  const mayGrant = may('administer', { hardware: SOME, branch: SOME });
  const list = useApi('/v2/access/list', {});
  const tokens = useApi('/v2/access/token/list', {}).data;
  const keys = useApi('/v2/access/ssh_key/list', {}).data;
  const withCredentials = [...(tokens ?? []).filter(({ status }) => status === 'active'), ...(keys ?? [])];

  const columns = (grants: Grant[]): Column<Holder>[] => [
    { name: 'Name', kind: 'lead', cell: (holder) => <Name holder={holder} isMe={holder.user === me} /> },
    // Only an admin of everything sees other people's tokens and keys.
    ...(may('administer')
      ? [{ name: 'Signs in with', cell: (holder: Holder) => tokens && keys && waysIn(holder, tokens, keys) }]
      : []),
    { name: 'Roles', kind: 'lead', cell: (holder) => <Roles grants={grants.filter((grant) => isOf(holder, grant))} /> },
  ];

  return (
    <SettingsPage
      title="People"
      subtitle={
        mayGrant
          ? 'Users and groups, and the roles that you administer.'
          : 'Your roles. An administrator can change them.'
      }
      actions={
        mayGrant && (
          <DialogButton opens={<GrantDialog />} icon={Plus} look="primary">
            Grant a role
          </DialogButton>
        )
      }
    >
      <Panel>
        <Loaded query={list}>
          {(grants) =>
            grants.length > 0 ? (
              <Table
                rows={holdersIn([...grants, ...withCredentials])}
                keyOf={(holder) => JSON.stringify(holder)}
                columns={columns(grants)}
              />
            ) : (
              <Empty icon={Users} title="You have no role yet">
                Ask an administrator to grant one to {legible(me)}.
              </Empty>
            )
          }
        </Loaded>
      </Panel>
    </SettingsPage>
  );
}

function Name({ holder: { user, group }, isMe }: { holder: Holder; isMe: boolean }): ReactNode {
  return (
    <div className="row">
      <strong>{legible(user ?? String(group))}</strong>
      {group !== undefined && <Badge tone="violet">Group</Badge>}
      {isMe && <Badge tone="accent">You</Badge>}
    </div>
  );
}

function Roles({ grants }: { grants: Grant[] }): ReactNode {
  const may = useMay();
  if (grants.length === 0) return <span className="quiet">No role</span>;
  return (
    <ul className="roles">
      {grants.map((grant) => {
        const what = `${grant.role} on ${reachOf(grant)}`;
        return (
          <li key={what}>
            <span>
              {grant.role} <span className="quiet">on {reachOf(grant)}</span>
            </span>
            {may('administer', grant) && (
              <DialogButton
                opens={<RevokeDialog grant={grant} among={grants} />}
                look="plain"
                label={`Revoke: ${what} from ${nameOf(grant)}`}
              >
                Revoke
              </DialogButton>
            )}
          </li>
        );
      })}
    </ul>
  );
}
