import { useQuery } from '@tanstack/react-query';
import { OctagonX } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import { question, useApi } from '../api/queries.ts';
import type { Halt } from '../api/resources.ts';
import { Consequence, isCounted } from '../design/consequence.tsx';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { Notice } from '../design/notice.tsx';
import { useMay } from '../session/session.tsx';
import { devices } from '../wording/quantities.ts';
import { Ago } from '../wording/time.tsx';

export function haltName({ hardware, slot, branch }: Pick<Halt, 'hardware' | 'slot' | 'branch'>): string {
  return `${slot ? `${slot} of ` : ''}${hardware}${branch ? ` on ${branch}` : ''}`;
}

export function HaltNotice({ halt }: { halt: Halt }): ReactNode {
  const release = useMay()('release', halt) && (
    <DialogButton opens={<ReleaseDialog halt={halt} />}>Release halt</DialogButton>
  );
  return (
    <Notice tone="bad" icon={OctagonX} title={`Updates are halted for ${haltName(halt)}`} action={release}>
      By {halt.created_by}, <Ago at={halt.created_at} />
      {halt.reason && `: ${halt.reason}`}
    </Notice>
  );
}

function ReleaseDialog({ halt }: { halt: Halt }): ReactNode {
  const scope = { hardware: halt.hardware, slot: halt.slot, branch: halt.branch };
  const held = useApi('/v2/fleet/count', scope);
  const halts = useQuery({ ...question('/v2/rollout/halts', { hardware: halt.hardware }), refetchOnMount: 'always' });
  const narrower = (halts.data ?? [])
    .filter(({ slot, branch }) => (halt.slot ?? slot) === slot && (halt.branch ?? branch) === branch)
    .map(haltName)
    .filter((name) => name !== haltName(halt));
  return (
    <CommandDialog
      title={`Release ${haltName(halt)}`}
      confirm="Release"
      isReady={isCounted(held) && halts.isFetchedAfterMount && halts.isSuccess}
      run={() => call('post', '/v2/rollout/release', scope)}
    >
      <Consequence query={held}>
        {(count) => (
          <>
            This lets <strong>{devices(count.devices, count.estimated)}</strong> follow their rollouts again, unless
            another halt holds them.
          </>
        )}
      </Consequence>
      {halts.error && <Notice tone="bad">The halts within it can't be listed. {halts.error.message}</Notice>}
      {narrower.length > 0 && <Notice tone="warn">It also releases the halts within it: {narrower.join(', ')}.</Notice>}
    </CommandDialog>
  );
}
