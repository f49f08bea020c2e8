import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { LogEvent } from '../api/resources.ts';
import { addressOf } from '../shell/address.ts';
import { dataOf, subjectOf } from './events.ts';

export function Subject({ event }: { event: LogEvent }): ReactNode {
  const { rollout_id } = dataOf(event);
  return rollout_id ? <Link to={addressOf.rollout(rollout_id)}>{subjectOf(event)}</Link> : subjectOf(event);
}
