import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import type { Enrolment } from '../api/resources.ts';
import { CommandDialog, useShowDialog } from '../design/dialog.tsx';
import { TextField } from '../design/fields.tsx';
import { SecretDialog } from '../settings/secret.dialog.tsx';
import { legible } from '../wording/legible.ts';
import { devices, TIME_UNITS } from '../wording/quantities.ts';

export function CreateEnrolmentDialog({ hardware }: { hardware: string }): ReactNode {
  const show = useShowDialog();
  const [form, setForm] = useState({ name: '', days: '', max: '' });
  const edit = (key: keyof typeof form) => (value: string) => setForm({ ...form, [key]: value });
  const query = {
    hardware,
    name: form.name.trim(),
    lifetime_ms: form.days ? Number(form.days) * TIME_UNITS.day : undefined,
    max: form.max ? Number(form.max) : undefined,
  };
  const hint = (
    <>
      Put it in the file that the agent's <code>enrolment_file</code> names. Whoever has it can enrol devices.
    </>
  );
  return (
    <CommandDialog
      title={`New enrolment token for ${hardware}`}
      confirm="Create token"
      run={() => call('post', '/v2/enrolment/create', query)}
      onDone={({ name, token }) =>
        show(<SecretDialog title={`The enrolment token ${legible(name)}`} label="Token" hint={hint} secret={token} />)
      }
    >
      <TextField label="Name" hint="Such as a factory or a batch" required value={form.name} onChange={edit('name')} />
      <div className="field-pair">
        <TextField
          label="Days until it expires"
          placeholder="Never"
          type="number"
          min={1}
          max={3650}
          value={form.days}
          onChange={edit('days')}
        />
        <TextField
          label="Most devices"
          placeholder="Any number"
          type="number"
          min={1}
          value={form.max}
          onChange={edit('max')}
        />
      </div>
    </CommandDialog>
  );
}

export function RevokeEnrolmentDialog({ enrolment }: { enrolment: Enrolment }): ReactNode {
  const { hardware, id, name, claims } = enrolment;
  return (
    <CommandDialog
      title={`Revoke ${legible(name)} of ${hardware}`}
      confirm="Revoke token"
      isDangerous
      run={() => call('post', '/v2/enrolment/revoke', { hardware, id })}
    >
      <p>
        No new device can enrol with it, even one that has it in its image and has not been switched on yet. Those that
        have enrolled ({devices(claims)}) keep their keys. This can't be undone.
      </p>
    </CommandDialog>
  );
}
