import type { ReactNode } from 'react';
import type { LogEvent } from '../api/resources.ts';
import { Ago } from '../wording/time.tsx';
import { sentenceOf, toneOf } from './events.ts';
import { Subject } from './subject.tsx';

export function EventFeed({ events, namesSubject }: { events: LogEvent[]; namesSubject?: boolean }): ReactNode {
  return (
    <ol className="padded feed">
      {events.map((event) => (
        <li key={event.position} data-tone={toneOf(event)}>
          <span>{sentenceOf(event)}</span>
          <span className="quiet">
            <Ago at={event.time} /> · {event.actor}
            {namesSubject && (
              <>
                {' '}
                · <Subject event={event} />
              </>
            )}
          </span>
        </li>
      ))}
    </ol>
  );
}
