import type { ReactNode } from 'react';
import type { LogEvent } from '../api/resources.ts';
import { moment } from '../wording/time.tsx';
import { sentenceOf, subjectOf, toneOf } from './events.ts';

interface SliderProps {
  /** Oldest first. */
  changes: LogEvent[];
  /** A position in the log, a time, or empty for the present. */
  at: string;
  onChange: (at: string) => void;
}

/** It has a stop for each change and a last one for the present, since changes come in bursts with weeks between. */
export function TimeSlider({ changes, at, onChange }: SliderProps): ReactNode {
  const hadHappened = ({ position, time }: LogEvent): boolean =>
    /^\d+$/.test(at) ? position <= Number(at) : Date.parse(time) <= Date.parse(at);
  const stop = at ? changes.findLastIndex(hadHappened) : changes.length;
  const last = changes[stop];
  const when = last ? moment(last.time) : at ? 'Earlier' : 'Now';
  const what = last ? `${sentenceOf(last)} (${subjectOf(last)})` : 'Slide to see the targets after any change.';

  return (
    <div className="padded time-slider">
      <div className="ticks" aria-hidden>
        {changes.map((change, index) => (
          <span key={change.position} data-tone={toneOf(change)} className={index > stop ? 'later' : undefined} />
        ))}
        <span />
      </div>
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={last ? `${when}: ${what}` : when}
        max={changes.length}
        value={Math.max(stop, 0)}
        onChange={({ target }) => onChange(String(changes[target.valueAsNumber]?.position ?? ''))}
      />
      <p>
        <strong>{when}</strong> <span className="quiet">{what}</span>
      </p>
    </div>
  );
}
