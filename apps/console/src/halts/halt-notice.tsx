import { useQuery } from '@tanstack/react-query';
import { Cpu, OctagonX } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import { question, useApi } from '../api/queries.ts';
import type { Halt } from '../api/resources.ts';
import { Consequence, isCounted } from '../design/consequence.tsx';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { Notice } from '../design/notice.tsx';
import { holdsAll } from '../rollouts/scopes.ts';
import { useMay } from '../session/session.tsx';
import { legible } from '../wording/legible.ts';
import { devices } from '../wording/quantities.ts';
import { Ago } from '../wording/time.tsx';

export function haltName({ hardware, slot, branch, only, deviceid }: Halt): string {
  const some = [deviceid && `device ${legible(deviceid)}`, only].filter(Boolean).join(' with ');
  return `${some && `${some}, in `}${slot ? `${slot} of ` : ''}${hardware}${branch ? ` on ${branch}` : ''}`;
}

export function HaltNotice({ halt }: { halt: Halt }): ReactNode {
  const release = useMay()('release', halt) && (
    <DialogButton opens={<ReleaseDialog halt={halt} />}>Release halt</DialogButton>
  );
  return (
    <Notice
      tone={holdsAll(halt) ? 'bad' : 'warn'}
      icon={OctagonX}
      title={`Updates are halted ${holdsAll(halt) ? 'for' : 'only for'} ${haltName(halt)}`}
      action={release}
    >
      By {halt.created_by}, <Ago at={halt.created_at} />
      {halt.reason && `: ${halt.reason}`}
    </Notice>
  );
}

function ReleaseDialog({ halt }: { halt: Halt }): ReactNode {
  const scope = { hardware: halt.hardware, slot: halt.slot, branch: halt.branch, only: halt.only };
  const held = useApi('/v2/fleet/count', scope, { enabled: !halt.deviceid });
  const halts = useQuery({ ...question('/v2/rollout/halts', { hardware: halt.hardware }), refetchOnMount: 'always' });
  const narrower = (halts.data ?? [])
    .filter((other) => mayLieWithin(other, halt))
    .map(haltName)
    .filter((name) => name !== haltName(halt));
  return (
    <CommandDialog
      title={`Release ${haltName(halt)}`}
      confirm="Release"
      isReady={(!!halt.deviceid || isCounted(held)) && halts.isFetchedAfterMount && halts.isSuccess}
      run={() => call('post', '/v2/rollout/release', { ...scope, deviceid: halt.deviceid })}
    >
      {halt.deviceid ? (
        <Notice tone="accent" icon={Cpu}>
          This lets <strong>1 device</strong> follow its rollouts again, unless another halt holds it.
        </Notice>
      ) : (
        <Consequence query={held}>
          {(count) => (
            <>
              This lets <strong>{devices(count.devices, count.estimated)}</strong> follow their rollouts again, unless
              another halt holds them.
            </>
          )}
        </Consequence>
      )}
      {halts.error && <Notice tone="bad">The halts within it can't be listed. {halts.error.message}</Notice>}
      {narrower.length > 0 && (
        <Notice tone="warn">
          {halt.only
            ? `Of these halts, it also releases any that lies wholly within ${halt.only}`
            : 'It also releases the halts within it'}
          : {narrower.join('; ')}.
        </Notice>
      )}
    </CommandDialog>
  );
}

/** Only the server can tell whether one selector lies within another. */
function mayLieWithin(inner: Halt, outer: Halt): boolean {
  const parts = ['slot', 'branch', 'deviceid'] as const;
  return parts.every((part) => (outer[part] ?? inner[part]) === inner[part]) && (!outer.only || !!inner.only);
}
