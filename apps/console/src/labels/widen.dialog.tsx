import type { UseQueryResult } from '@tanstack/react-query';
import { UserCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { Impact, Rollout } from '../api/resources.ts';
import { Consequence, isCounted } from '../design/consequence.tsx';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { Notice } from '../design/notice.tsx';
import { Facts } from '../design/page.tsx';
import { rolloutName } from '../rollouts/scopes.ts';
import { SetNotice } from '../rollouts/sets.tsx';
import { useIdentity, useMay } from '../session/session.tsx';
import { legible } from '../wording/legible.ts';
import { bytes, devices } from '../wording/quantities.ts';
import { SelectorField } from './selector-field.tsx';
import { audience, useSelector } from './selector.ts';

type Widening = NonNullable<Rollout['widening']>;

export function WidenDialog({ rollout }: { rollout: Rollout }): ReactNode {
  const { id: rollout_id, branch, firmware } = rollout;
  const selector = useSelector({ hardware: firmware.hardware, slot: firmware.slot, branch }, rollout.only);
  const only = selector.only ?? '';
  const isChanged = only !== rollout.only;
  const impact = useWideningImpact(rollout, only, isChanged);
  return (
    <CommandDialog
      title={`Widen ${rolloutName(rollout)}`}
      confirm={only ? 'Widen rollout' : 'Widen to every device'}
      isReady={isChanged && !selector.fault && isRehearsed(rollout, impact)}
      run={async () => {
        const widened = await call('post', '/v2/rollout/widen', { rollout_id, only });
        // The page itself says that it waits for an approval, and has a button where the warning has a command.
        return widened.widening ? undefined : widened;
      }}
    >
      <SetNotice rollout={rollout} verb="widens" />
      <SelectorField selector={selector} />
      <p className="quiet">
        Drop terms, add values, or empty it to reach everyone. It can never be narrowed again. On a protected branch, a
        second person must approve this.
      </p>
      {isChanged && !selector.fault && <WideningImpact rollout={rollout} impact={impact} />}
    </CommandDialog>
  );
}

export function WideningNotice({ rollout, widening }: { rollout: Rollout; widening: Widening }): ReactNode {
  const isOwn = useIdentity().user === widening.created_by;
  const mayRelease = useMay()('release', { hardware: rollout.firmware.hardware, branch: rollout.branch });
  const approve = mayRelease && !isOwn && (
    <DialogButton opens={<ApproveDialog rollout={rollout} widening={widening} />} icon={UserCheck} look="primary">
      Approve
    </DialogButton>
  );
  return (
    <Notice tone="warn" icon={UserCheck} title="A widening waits for a second person" action={approve}>
      {isOwn ? 'You' : widening.created_by} asked to widen it to {audience(widening.only)}. Until another releaser
      approves that, it goes on for {rollout.only}.
    </Notice>
  );
}

/** It sends the selector that it showed, so the server refuses if another has been asked for since. */
function ApproveDialog({
  rollout,
  widening: { only, created_by },
}: {
  rollout: Rollout;
  widening: Widening;
}): ReactNode {
  const impact = useWideningImpact(rollout, only, true);
  return (
    <CommandDialog
      title={`Approve widening ${rolloutName(rollout)}`}
      confirm="Approve widening"
      isReady={isRehearsed(rollout, impact)}
      run={() => call('post', '/v2/rollout/approve', { rollout_id: rollout.id, only })}
    >
      <SetNotice rollout={rollout} verb="widens" />
      <Facts of={{ 'It is for': rollout.only, 'It would be for': audience(only), 'Asked by': created_by }} />
      <WideningImpact rollout={rollout} impact={impact} />
    </CommandDialog>
  );
}

function useWideningImpact({ id, percent }: Rollout, only: string, enabled: boolean): UseQueryResult<Impact> {
  return useApi('/v2/fleet/impact', { rollout_id: id, percent: percent || 100, only }, { enabled, isTyped: true });
}

/** The dry run of a rollout that isn't active takes a step too. A refusal of that must not hold the widening back. */
function isRehearsed({ status }: Rollout, impact: UseQueryResult<Impact>): boolean {
  return status === 'active' ? isCounted(impact) : !impact.isPending;
}

function WideningImpact({ rollout, impact }: { rollout: Rollout; impact: UseQueryResult<Impact> }): ReactNode {
  const later = rollout.percent === 0 ? 'It stays at 0%. By 100% it' : 'It stays paused. Once resumed, it';
  return (
    <>
      <Consequence query={impact}>
        {(step) => (
          <>
            {rollout.status === 'active' ? `At ${rollout.percent}%, this` : later} sends firmware to{' '}
            <strong>{devices(step.devices, step.estimated)}</strong>
            {rollout.status === 'active' && ' more'}, {bytes(step.bytes)} in all.
          </>
        )}
      </Consequence>
      {impact.data?.warning && <Notice tone="warn">{legible(impact.data.warning)}</Notice>}
    </>
  );
}
