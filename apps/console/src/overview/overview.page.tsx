import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { OFTEN, useApi } from '../api/queries.ts';
import { ALL, type Halt, type Rollout } from '../api/resources.ts';
import { DialogButton } from '../design/dialog.tsx';
import { Loaded } from '../design/loaded.tsx';
import { Page } from '../design/page.tsx';
import { AddHardwareDialog } from '../hardware/add-hardware.dialog.tsx';
import { HardwareFilter } from '../hardware/hardware-filter.tsx';
import { NoHardware } from '../hardware/no-hardware.tsx';
import { useMay } from '../session/session.tsx';
import { useAddress } from '../shell/address.ts';
import { Attention } from './attention.tsx';
import { HardwarePanel } from './hardware.panel.tsx';
import { LatestStepsPanel } from './latest-steps.panel.tsx';

export function OverviewPage(): ReactNode {
  const [{ hardware: only }, change] = useAddress();
  const hardware = useApi('/v2/hardware/list', ALL);
  const current = useApi('/v2/rollout/list', { hardware: only, current: true, ...ALL }, OFTEN);
  const halts = useApi('/v2/rollout/halts', { hardware: only });
  const names = hardware.data?.map((one) => one.hardware) ?? [];
  const mayAdd = useMay()('administer');

  // One state for the three, since "nothing needs attention" would be a guess without any of them.
  const queries = [hardware, current, halts];
  const weakest = queries.find(({ error }) => error) ?? queries.find(({ isPending }) => isPending) ?? current;
  return (
    <Page
      title="Overview"
      subtitle="What each branch runs, and what is on its way."
      actions={
        <>
          {names.length > 1 && <HardwareFilter value={only} onChange={(name) => change({ hardware: name })} />}
          {names.length > 0 && mayAdd && (
            <DialogButton opens={<AddHardwareDialog />} icon={Plus}>
              Add hardware
            </DialogButton>
          )}
        </>
      }
    >
      <Loaded<unknown> query={weakest}>
        {() =>
          current.data &&
          halts.data && <Fleet names={only ? [only] : names} current={current.data} halts={halts.data} />
        }
      </Loaded>
      {!!current.data?.length && <LatestStepsPanel hardware={only} />}
    </Page>
  );
}

function Fleet({ names, current, halts }: { names: string[]; current: Rollout[]; halts: Halt[] }): ReactNode {
  if (names.length === 0) return <NoHardware />;
  return (
    <>
      <Attention current={current} halts={halts} />
      {names.map((name) => (
        <HardwarePanel
          key={name}
          hardware={name}
          current={current.filter(({ firmware }) => firmware.hardware === name)}
          halts={halts}
        />
      ))}
    </>
  );
}
