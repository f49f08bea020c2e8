import { UserCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import { OFTEN, useApi } from '../api/queries.ts';
import type { Firmware, PlanSettings, Rollout } from '../api/resources.ts';
import { Consequence } from '../design/consequence.tsx';
import { CommandDialog, DialogButton } from '../design/dialog.tsx';
import { Loaded } from '../design/loaded.tsx';
import { Notice } from '../design/notice.tsx';
import { Facts } from '../design/page.tsx';
import { Signature } from '../firmware/signature.tsx';
import { isOpen } from '../plans/plans.ts';
import { rolloutName } from '../rollouts/scopes.ts';
import { SetNotice, useCompanions } from '../rollouts/sets.tsx';
import { useIdentity, useMay } from '../session/session.tsx';
import { bytes, devices, duration, rate } from '../wording/quantities.ts';
import { moment } from '../wording/time.tsx';
import './shipping.css';

/** A rollout carries the author of its latest record, who at 0% is its creator. */
export function ApprovalNotice({ rollout }: { rollout: Rollout }): ReactNode {
  const isOwn = useIdentity().user === rollout.created_by;
  const mayRelease = useMay()('release', { hardware: rollout.firmware.hardware, branch: rollout.branch });
  const approve = mayRelease && !isOwn && (
    <DialogButton opens={<ApproveDialog rollout={rollout} />} icon={UserCheck} look="primary">
      Approve
    </DialogButton>
  );
  return (
    <Notice tone="warn" icon={UserCheck} title="This rollout waits for a second person" action={approve}>
      It reaches a protected branch. {isOwn ? 'You' : rollout.created_by} created it, so another releaser must approve
      it before it can start.
    </Notice>
  );
}

function ApproveDialog({ rollout }: { rollout: Rollout }): ReactNode {
  const { id: rollout_id, branch, firmware, only } = rollout;
  const { hardware, slot } = firmware;
  const companions = useCompanions(rollout);
  const images = [firmware, ...companions.flatMap((companion) => companion.rollout?.firmware ?? [])];
  const plan = useApi('/v2/rollout/plan_status', { rollout_id }, OFTEN);
  const known = useApi('/v2/fleet/count', { hardware, slot, branch, only });
  const settings = isOpen(plan.data) ? plan.data?.settings : undefined;

  return (
    <CommandDialog
      title={`Approve ${rolloutName(rollout)}`}
      confirm="Approve rollout"
      // Nobody should approve what they haven't been shown.
      isReady={plan.isSuccess && images.length > companions.length}
      run={() => call('post', '/v2/rollout/approve', { rollout_id, only: only ?? '' })}
    >
      <SetNotice rollout={rollout} verb="approves" />
      {images.map((image) => (
        <ImageFacts key={image.id} firmware={image} />
      ))}
      <Facts
        of={{
          Created: `${moment(rollout.created_at)} by ${rollout.created_by}`,
          'Only devices with': only && <code>{only}</code>,
          'Stepping stone':
            rollout.stepping_stone && `No device${branch === 'stable' ? ' of any branch' : ''} may skip it`,
          ...(settings && planFacts(settings)),
        }}
      />
      <Loaded query={plan}>
        {() => (
          <Consequence query={known}>
            {(count) => (
              <>
                {settings ? 'Its plan can then start it.' : 'It stays at 0% until a releaser plans or expands it.'} No
                later step needs an approval. {only ? 'A widening does. It is for' : 'The branch has'}{' '}
                <strong>{devices(count.devices, count.estimated)}</strong>.
              </>
            )}
          </Consequence>
        )}
      </Loaded>
    </CommandDialog>
  );
}

function ImageFacts({ firmware }: { firmware: Firmware }): ReactNode {
  return (
    <div className="part stack tight">
      <strong>{`${firmware.slot} ${firmware.version}`}</strong>
      <Facts
        of={{
          Image: `${bytes(firmware.content_size)}, epoch ${firmware.epoch}, uploaded by ${firmware.created_by}`,
          'SHA-256': <code>{firmware.content_sha256}</code>,
          Signature: <Signature firmware={firmware} isRequired={false} />,
        }}
      />
    </div>
  );
}

function planFacts({
  steps,
  soak_ms,
  max_failure_rate,
  start_at,
  hours,
  timezone,
}: PlanSettings): Record<string, ReactNode> {
  return {
    Steps: `${steps.join(', ')}%`,
    'Each step soaks': duration(soak_ms),
    'Failure limit': rate(max_failure_rate),
    Starts: start_at && moment(start_at),
    Hours: hours && `${hours}, ${timezone}`,
  };
}
