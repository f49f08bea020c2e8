import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { CommandDialog } from '../design/dialog.tsx';
import { TextField } from '../design/fields.tsx';

export function AddHardwareDialog(): ReactNode {
  const [hardware, setHardware] = useState('');
  return (
    <CommandDialog title="Add hardware" confirm="Add" run={() => call('post', '/v2/hardware/create', { hardware })}>
      <TextField
        label="Name"
        hint="What devices of this kind call themselves when they poll. It can't be changed or removed."
        placeholder="my-board"
        required
        value={hardware}
        onChange={setHardware}
      />
    </CommandDialog>
  );
}
