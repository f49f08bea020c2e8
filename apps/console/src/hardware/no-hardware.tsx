import { CircuitBoard, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { DialogButton } from '../design/dialog.tsx';
import { Empty } from '../design/loaded.tsx';
import { Panel } from '../design/page.tsx';
import { useMay } from '../session/session.tsx';
import { AddHardwareDialog } from './add-hardware.dialog.tsx';

export function NoHardware(): ReactNode {
  const add = useMay()('administer') && (
    <DialogButton opens={<AddHardwareDialog />} icon={Plus} look="primary">
      Add hardware
    </DialogButton>
  );
  return (
    <Panel>
      <Empty icon={CircuitBoard} title="No hardware yet" action={add}>
        {add ? (
          <>
            Name a kind of device, upload firmware for it, and roll that out. To look around first, start Pawl with{' '}
            <code>npm start -- --demo</code>.
          </>
        ) : (
          'An administrator can add some, or give you a role on more.'
        )}
      </Empty>
    </Panel>
  );
}
