import { useEffect, useState, type ReactNode } from 'react';
import { TIME_UNIT_NAMES, TIME_UNITS } from './quantities.ts';

const exact = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
const relative = new Intl.RelativeTimeFormat('en', { style: 'narrow' });

export function moment(at: number | string): string {
  return exact.format(new Date(at));
}

/** As a `datetime-local` field takes it. */
export function localTime(at: number | string): string {
  const date = new Date(at);
  return new Date(date.getTime() - date.getTimezoneOffset() * TIME_UNITS.minute).toISOString().slice(0, 19);
}

export function useNow(everyMs: number): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);
  return now;
}

export function Ago({ at }: { at: number | string }): ReactNode {
  const date = new Date(at);
  const age = useNow(5000) - date.getTime();
  const unit = TIME_UNIT_NAMES.find((name) => age >= TIME_UNITS[name]) ?? 'second';
  return (
    <time dateTime={date.toISOString()} title={moment(at)}>
      {age < 10_000 ? 'just now' : relative.format(-Math.floor(age / TIME_UNITS[unit]), unit)}
    </time>
  );
}
