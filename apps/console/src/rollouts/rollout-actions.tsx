import { ListChecks, Maximize2, OctagonX, Pause, Play, TrendingUp } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Rollout } from '../api/resources.ts';
import { DialogButton } from '../design/dialog.tsx';
import { HaltDialog } from '../halts/halt.dialog.tsx';
import { WidenDialog } from '../labels/widen.dialog.tsx';
import { PlanDialog } from '../plans/plan.dialog.tsx';
import { useMay } from '../session/session.tsx';
import { waitsToStart } from './scopes.ts';
import { ExpandDialog, PauseDialog, ResumeDialog } from './step.dialogs.tsx';
import type { Standing } from './standing.tsx';

interface ActionsProps {
  rollout: Rollout;
  standing: Standing;
  isChangeable: boolean;
  /** A superseded rollout that is in force can be paused, and that pause undone. */
  isInForce: boolean;
  isHaltable: boolean;
}

export function RolloutActions({ rollout, standing, isChangeable, isInForce, isHaltable }: ActionsProps): ReactNode {
  const { hardware, slot } = rollout.firmware;
  const scope = { hardware, slot, branch: rollout.branch };
  if (!useMay()('release', scope)) return null;
  return (
    <>
      {isChangeable && <Steps rollout={rollout} standing={standing} />}
      {isInForce && rollout.status === 'active' && (
        <DialogButton opens={<PauseDialog rollout={rollout} />} icon={Pause}>
          Pause
        </DialogButton>
      )}
      {isResumable(rollout, isChangeable) && (
        <DialogButton opens={<ResumeDialog rollout={rollout} />} icon={Play}>
          Resume
        </DialogButton>
      )}
      {isHaltable && (
        <DialogButton opens={<HaltDialog {...scope} />} icon={OctagonX}>
          Halt
        </DialogButton>
      )}
    </>
  );
}

export function isResumable({ status, can_resume, percent }: Rollout, isChangeable: boolean): boolean {
  return status === 'inactive' && (can_resume ?? (isChangeable && percent > 0));
}

function Steps({ rollout, standing }: Pick<ActionsProps, 'rollout' | 'standing'>): ReactNode {
  return (
    <>
      <DialogButton
        opens={<PlanDialog rollout={rollout} />}
        icon={ListChecks}
        look={standing === 'draft' ? 'primary' : undefined}
      >
        Plan
      </DialogButton>
      {rollout.percent < 100 && !waitsToStart(rollout) && (
        <DialogButton opens={<ExpandDialog rollout={rollout} />} icon={TrendingUp}>
          Expand
        </DialogButton>
      )}
      {rollout.only && (
        <DialogButton opens={<WidenDialog rollout={rollout} />} icon={Maximize2}>
          Widen
        </DialogButton>
      )}
    </>
  );
}
