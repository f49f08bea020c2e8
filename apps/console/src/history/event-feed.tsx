import type { ReactNode } from 'react';
import type { LogEvent } from '../api/resources.ts';
import { Ago } from '../wording/time.tsx';
import { sentenceOf, toneOf } from './events.ts';

export function EventFeed({ events }: { events: LogEvent[] }): ReactNode {
  return (
    <ol className="padded feed">
      {events.map((event) => (
        <li key={event.position} data-tone={toneOf(event)}>
          <span>{sentenceOf(event)}</span>
          <span className="quiet">
            <Ago at={event.time} /> · {event.actor}
          </span>
        </li>
      ))}
    </ol>
  );
}
