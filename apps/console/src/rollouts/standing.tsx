import {
  Check,
  CircleDashed,
  FlaskConical,
  Pause,
  ShieldAlert,
  SkipForward,
  UserCheck,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Rollout } from '../api/resources.ts';
import { Bar } from '../design/bars.tsx';
import { Badge, type Tone } from '../design/notice.tsx';
import { isInForce, isStoppedByGuard, successorOf } from './scopes.ts';

const STANDINGS = {
  draft: { name: 'Not started', tone: 'neutral', Icon: CircleDashed },
  unapproved: { name: 'Needs approval', tone: 'warn', Icon: UserCheck },
  experiment: { name: 'Experiment', tone: 'accent', Icon: FlaskConical },
  live: { name: 'Live', tone: 'good', Icon: Check },
  paused: { name: 'Paused', tone: 'warn', Icon: Pause },
  stopped: { name: 'Stopped by the guard', tone: 'bad', Icon: ShieldAlert },
  superseded: { name: 'Superseded', tone: 'neutral', Icon: SkipForward },
} satisfies Record<string, { name: string; tone: Tone; Icon: LucideIcon }>;

export type Standing = keyof typeof STANDINGS;

export function standingOf(rollout: Rollout, current: Rollout[]): Standing {
  // Under an experiment, the last complete rollout is superseded too, but it is still what most devices get.
  const isStillCurrent = current.some(({ id }) => id === rollout.id) && isInForce(rollout, current);
  if (successorOf(rollout, current) && !isStillCurrent) return 'superseded';
  if (rollout.percent === 0) return rollout.needs_approval ? 'unapproved' : 'draft';
  if (rollout.status === 'active') return rollout.percent === 100 ? 'live' : 'experiment';
  return isStoppedByGuard(rollout) ? 'stopped' : 'paused';
}

export function StandingBadge({ standing }: { standing: Standing }): ReactNode {
  const { name, tone, Icon } = STANDINGS[standing];
  return (
    <Badge tone={tone}>
      <Icon /> {name}
    </Badge>
  );
}

export function PercentBar({ percent, standing }: { percent: number; standing: Standing }): ReactNode {
  const { name, tone } = STANDINGS[standing];
  return (
    <div className="measured">
      <Bar shares={[{ name, tone, value: percent }]} whole={100} />
      <span>{percent}%</span>
    </div>
  );
}
