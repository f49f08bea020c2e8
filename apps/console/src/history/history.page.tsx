import type { ReactNode } from 'react';
import { Page } from '../design/page.tsx';
import { HardwareFilter } from '../hardware/hardware-filter.tsx';
import { useAddress } from '../shell/address.ts';
import { LogPanel } from './log.panel.tsx';
import { PastTargetsPanel } from './past-targets.panel.tsx';
import './history.css';

export function HistoryPage(): ReactNode {
  const [{ hardware }, change] = useAddress();
  return (
    <Page
      title="History"
      subtitle="Every decision, who made it, and how things stood at the time."
      actions={<HardwareFilter value={hardware} onChange={(name) => change({ hardware: name, until: undefined })} />}
    >
      <PastTargetsPanel />
      <LogPanel />
    </Page>
  );
}
