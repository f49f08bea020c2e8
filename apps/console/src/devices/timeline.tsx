import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { DeviceEvent } from '../api/resources.ts';
import { Empty } from '../design/loaded.tsx';
import { Failure, Output, STAGES } from '../rollouts/stages.tsx';
import { addressOf } from '../shell/address.ts';
import { bytes } from '../wording/quantities.ts';
import { moment } from '../wording/time.tsx';

export function Timeline({ events }: { events: DeviceEvent[] }): ReactNode {
  if (events.length === 0) {
    return (
      <Empty icon={History} title="Nothing has happened yet">
        Its updates and changes of branch show here.
      </Empty>
    );
  }
  return (
    <ol className="padded feed">
      {events.map(({ at, attempt, slot, branch, created_by }, index) => (
        <li key={index} data-tone={attempt ? STAGES[attempt.stage].tone : 'neutral'}>
          {attempt ? (
            <span>
              {STAGES[attempt.stage].name}:{' '}
              <Link to={addressOf.rollout(attempt.rollout_id)}>
                {slot} {attempt.version}
              </Link>
              {typeof attempt.fetched_bytes === 'number' && `, ${bytes(attempt.fetched_bytes)} fetched`}
            </span>
          ) : (
            <span>Moved to {branch}</span>
          )}
          {attempt?.failure && (
            <span>
              <Failure of={attempt.failure} />
            </span>
          )}
          {attempt && <Output of={attempt.failure} />}
          <span className="quiet">{[moment(at), created_by].filter(Boolean).join(' · ')}</span>
        </li>
      ))}
    </ol>
  );
}
