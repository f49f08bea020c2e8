import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { CommandDialog } from '../design/dialog.tsx';
import { chosenFrom, SelectField, TextField } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import { useBranchNames, useHardwareNames } from '../hardware/names.ts';
import { SOME } from '../session/permissions.ts';
import { useIdentity, useMay } from '../session/session.tsx';
import { nameOf, reachOf, revokedWith, type Grant } from './holders.ts';

const ROLES: Record<Grant['role'], string> = {
  viewer: 'Sees and downloads, as every role may',
  uploader: 'Uploads and deletes firmware, and attaches manifests',
  releaser: 'Runs and halts rollouts, and moves devices between branches',
  provisioner: 'Gets device keys, and blocks devices',
  admin: 'Does what every other role does, grants roles, and requires manifests',
};

const NAME_HINTS = {
  user: "A new name is fine. Your provider's users are oidc:<name>.",
  group: 'As your identity provider writes it',
};

/** It offers the hardware and branches that the person administers. */
export function GrantDialog(): ReactNode {
  const may = useMay();
  const [form, setForm] = useState({ kind: 'user', name: '', role: 'viewer', hardware: '', branch: '' });
  const edit = (key: keyof typeof form) => (value: string) => setForm({ ...form, [key]: value });
  const [kind, role] = [form.kind as keyof typeof NAME_HINTS, form.role as Grant['role']];

  const hardwares = useHardwareNames().filter((hardware) => may('administer', { hardware, branch: SOME }));
  const mayAllHardware = may('administer', { branch: SOME });
  const hardware = chosenFrom(mayAllHardware ? ['', ...hardwares] : hardwares, form.hardware) || undefined;
  const branches = useBranchNames().filter((branch) => may('administer', { hardware, branch }));
  const mayAllBranches = may('administer', { hardware });
  const branch = chosenFrom(mayAllBranches ? ['', ...branches] : branches, form.branch) || undefined;

  return (
    <CommandDialog
      title="Grant a role"
      confirm="Grant"
      run={() => call('post', '/v2/access/grant', { [kind]: form.name.trim(), role, hardware, branch })}
    >
      <div className="field-pair">
        <SelectField
          label="To"
          options={Object.keys(NAME_HINTS)}
          nameOf={(option) => `A ${option}`}
          value={kind}
          onChange={edit('kind')}
        />
        <TextField label="Name" hint={NAME_HINTS[kind]} required value={form.name} onChange={edit('name')} />
      </div>
      <SelectField label="Role" hint={ROLES[role]} options={Object.keys(ROLES)} value={role} onChange={edit('role')} />
      <div className="field-pair">
        <SelectField
          label="Hardware"
          blank={mayAllHardware ? 'All hardware' : undefined}
          options={hardwares}
          value={hardware ?? ''}
          onChange={edit('hardware')}
        />
        <SelectField
          label="Branch"
          blank={mayAllBranches ? 'Every branch' : undefined}
          options={branches}
          value={branch ?? ''}
          onChange={edit('branch')}
        />
      </div>
    </CommandDialog>
  );
}

export function RevokeDialog({ grant, among }: { grant: Grant; among: Grant[] }): ReactNode {
  const { user, group, role, hardware, branch } = grant;
  const me = useIdentity();
  const isMine = group === undefined ? user === me.user : me.groups.includes(group);
  const narrower = revokedWith(grant, among);
  return (
    <CommandDialog
      title={`Revoke ${role} from ${nameOf(grant)}`}
      confirm="Revoke role"
      isDangerous
      run={() => call('post', '/v2/access/revoke', { user, group, role, hardware, branch })}
    >
      <p>
        This ends the role on <strong>{reachOf(grant)}</strong> from the next request. A plan that was set with it goes
        on.
      </p>
      {narrower.length > 0 && (
        <Notice tone="warn">It also revokes the grants within it: {narrower.map(reachOf).join('; ')}.</Notice>
      )}
      {isMine && <Notice tone="warn">This role is your own, and you may not be able to grant it again.</Notice>}
    </CommandDialog>
  );
}
