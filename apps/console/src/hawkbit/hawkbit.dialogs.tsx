import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import type { HawkbitHardware } from '../api/resources.ts';
import { CommandDialog, useShowDialog } from '../design/dialog.tsx';
import { chosenFrom, SelectField, TextField } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import { SecretDialog } from '../settings/secret.dialog.tsx';

export function EnableDialog({ candidates }: { candidates: string[] }): ReactNode {
  const [form, setForm] = useState({ hardware: '', tenant: '', slot: 'rootfs' });
  const edit = (key: keyof typeof form) => (value: string) => setForm({ ...form, [key]: value });
  const hardware = chosenFrom(candidates, form.hardware);
  const query = { hardware, tenant: form.tenant.trim() || undefined, slot: form.slot.trim() };
  return (
    <CommandDialog
      title="Serve a hardware by hawkBit's API"
      confirm="Enable"
      run={() => call('post', '/v2/hawkbit/enable', query)}
    >
      <SelectField label="Hardware" options={candidates} value={hardware} onChange={edit('hardware')} />
      <TextField
        label="Tenant"
        hint="As in the devices' config, where it is often DEFAULT"
        placeholder={hardware}
        value={form.tenant}
        onChange={edit('tenant')}
      />
      <TextField
        label="Slot"
        hint="The one that these devices update. It can't be changed later."
        required
        value={form.slot}
        onChange={edit('slot')}
      />
    </CommandDialog>
  );
}

export function DisableDialog({ hardware, tenant, gateway_token }: HawkbitHardware): ReactNode {
  return (
    <CommandDialog
      title={`Stop serving ${hardware} by hawkBit's API`}
      confirm="Disable"
      isDangerous
      run={() => call('post', '/v2/hawkbit/disable', { hardware })}
    >
      <p>
        Its hawkBit devices are refused until you enable it again. Pawl keeps their own tokens and their versions.
        {gateway_token && ` If no other hardware has the tenant ${tenant}, its gateway token ends for good.`}
      </p>
    </CommandDialog>
  );
}

export function SetGatewayTokenDialog({ hardware, tenant, gateway_token }: HawkbitHardware): ReactNode {
  const show = useShowDialog();
  const [typed, setTyped] = useState('');
  const body = { token: typed.trim() || undefined };
  const hint = "Put it in the devices' config. Whoever has it can pass for any of them.";
  return (
    <CommandDialog
      title={`Set the gateway token of ${tenant}`}
      confirm={gateway_token ? 'Replace token' : 'Set token'}
      isDangerous={gateway_token}
      run={() => call('post', '/v2/hawkbit/gateway_token/set', { tenant, new_devices: hardware }, { body })}
      onDone={({ token }) => {
        if (body.token) return;
        show(<SecretDialog title={`The gateway token of ${tenant}`} label="Token" hint={hint} secret={token} />);
      }}
    >
      <p>It speaks for any device of the tenant. A device that Pawl doesn't know is taken for one of {hardware}.</p>
      <TextField
        label="The devices' token"
        hint="32 characters or more. Leave it empty, and Pawl makes one."
        value={typed}
        onChange={setTyped}
      />
      {gateway_token && <Notice tone="warn">Devices that have the present token are refused from then on.</Notice>}
    </CommandDialog>
  );
}

export function RevokeGatewayTokenDialog({ tenant }: HawkbitHardware): ReactNode {
  return (
    <CommandDialog
      title={`Revoke the gateway token of ${tenant}`}
      confirm="Revoke token"
      isDangerous
      run={() => call('post', '/v2/hawkbit/gateway_token/revoke', { tenant })}
    >
      <p>Every device of the tenant that uses it is refused from now on. Those with a token of their own go on.</p>
    </CommandDialog>
  );
}
