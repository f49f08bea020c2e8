import { GitBranch, OctagonX, RotateCcw, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { Notice } from '../design/notice.tsx';
import { HaltDialog } from '../halts/halt.dialog.tsx';
import { useBranchNames } from '../hardware/names.ts';
import { useMay } from '../session/session.tsx';
import { legible } from '../wording/legible.ts';
import { MoveDeviceDialog } from './move-device.dialog.tsx';

interface DeviceKey {
  hardware: string;
  deviceid: string;
}

export function DeviceActions({
  branch,
  isHalted,
  ...key
}: DeviceKey & { branch: string; isHalted: boolean }): ReactNode {
  const { hardware } = key;
  const may = useMay();
  const destinations = useBranchNames().filter((name) => name !== branch && may('release', { hardware, branch: name }));
  const mayRelease = may('release', { hardware, branch });
  // Where the role allows, the halt names no branch, so that it follows the device to another.
  const haltedOn = may('release', { hardware }) ? undefined : branch;
  return (
    <>
      {mayRelease && destinations.length > 0 && (
        <DialogButton opens={<MoveDeviceDialog {...key} from={branch} destinations={destinations} />} icon={GitBranch}>
          Change branch
        </DialogButton>
      )}
      {mayRelease && !isHalted && (
        <DialogButton opens={<HaltDialog {...key} branch={haltedOn} />} icon={OctagonX}>
          Halt
        </DialogButton>
      )}
      {may('provision', { hardware, branch }) && (
        <>
          <DialogButton opens={<ResetDialog {...key} />} icon={RotateCcw}>
            Reset
          </DialogButton>
          <DialogButton opens={<DecommissionDialog {...key} />} icon={Trash2}>
            Decommission
          </DialogButton>
        </>
      )}
    </>
  );
}

function ResetDialog(device: DeviceKey): ReactNode {
  return (
    <CommandDialog
      title={`Reset ${legible(device.deviceid)} of ${device.hardware}`}
      confirm="Reset enrolment"
      run={() => call('post', '/v2/device/reset', device)}
    >
      <p>This lets one device enrol with this id again, as after a repair. Nothing on the device changes.</p>
      <Notice tone="warn">
        The first to ask with an enrolment token gets the id's key. That key stays the same, so a device that has it now
        keeps working.
      </Notice>
    </CommandDialog>
  );
}

function DecommissionDialog(device: DeviceKey): ReactNode {
  return (
    <CommandDialog
      title={`Decommission ${legible(device.deviceid)} of ${device.hardware}`}
      confirm="Decommission device"
      isDangerous
      run={() => call('post', '/v2/device/decommission', device)}
    >
      <p>
        This blocks the device, so it gets no more updates. Pawl deletes its record and the details of its failures,
        which can't be undone. Its outcomes still count in its rollouts.
      </p>
      <p className="quiet">
        To use the id again, run <code>pawl device unblock</code>.
      </p>
    </CommandDialog>
  );
}
