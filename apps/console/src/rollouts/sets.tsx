import { useQueries } from '@tanstack/react-query';
import { Layers } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { Link } from 'react-router';
import { question } from '../api/queries.ts';
import type { Rollout } from '../api/resources.ts';
import { Badge, Notice } from '../design/notice.tsx';
import { addressOf } from '../shell/address.ts';
import { releaseName } from './scopes.ts';

interface Companion {
  id: number;
  /** Absent until it is loaded. */
  rollout?: Rollout;
}

/** The other members of a rollout's set. */
export function useCompanions({ id: own, set = [] }: Rollout): Companion[] {
  const ids = set.filter((id) => id !== own);
  const found = useQueries({ queries: ids.map((rollout_id) => question('/v2/rollout/list', { rollout_id })) });
  return ids.map((id, index) => ({ id, rollout: found[index]?.data?.[0] }));
}

export function SetBadge({ rollout: { set } }: { rollout: Rollout }): ReactNode {
  if (!set) return null;
  return (
    <Badge tone="teal">
      <Layers /> Set {set.map((id) => `#${id}`).join(' + ')}
    </Badge>
  );
}

export function SetLinks({ rollout }: { rollout: Rollout }): ReactNode {
  const companions = useCompanions(rollout);
  if (!rollout.set) return null;
  return (
    <Notice icon={Layers}>
      It is in a set with{' '}
      {companions.map((companion, index) => (
        <Fragment key={companion.id}>
          {index > 0 && ' and '}
          <Link to={addressOf.rollout(companion.id)}>{nameOf(companion)}</Link>
        </Fragment>
      ))}
      . They go to the same devices, move together and share one guard.
    </Notice>
  );
}

/** For a dialog whose command acts on the whole set, as `verb` says. */
export function SetNotice({ rollout, verb }: { rollout: Rollout; verb: string }): ReactNode {
  const companions = useCompanions(rollout);
  if (!rollout.set) return null;
  return (
    <Notice icon={Layers}>
      This {verb} the whole set: {[releaseName(rollout), ...companions.map(nameOf)].join(' and ')}.
    </Notice>
  );
}

function nameOf({ id, rollout }: Companion): string {
  return rollout ? releaseName(rollout) : `rollout ${id}`;
}
