import { Cpu } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { CommandDialog } from '../design/dialog.tsx';
import { chosenFrom, SelectField } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import { legible } from '../wording/legible.ts';

/** Where a device is until it is put elsewhere. */
export const DEFAULT_BRANCH = 'stable';

interface MoveProps {
  hardware: string;
  deviceid: string;
  from: string;
  destinations: string[];
}

export function MoveDeviceDialog({ from, destinations, ...device }: MoveProps): ReactNode {
  const [branch, setBranch] = useState(chosenFrom(destinations, undefined));
  const move = (): Promise<unknown> =>
    branch === DEFAULT_BRANCH
      ? call('delete', '/v2/branch/remove_device', device)
      : call('post', '/v2/branch/add_device', { ...device, branch });
  return (
    <CommandDialog
      title={`Move ${legible(device.deviceid)} of ${device.hardware}`}
      confirm={`Move to ${branch}`}
      run={move}
    >
      <SelectField
        label="Branch"
        hint={`It is on ${from} now.`}
        options={destinations}
        value={branch}
        onChange={setBranch}
      />
      <Notice tone="accent" icon={Cpu}>
        This moves <strong>1 device</strong>. It is never downgraded: if {branch} is behind what it runs, it waits.
      </Notice>
    </CommandDialog>
  );
}
