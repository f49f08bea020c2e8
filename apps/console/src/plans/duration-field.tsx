import { useState, type ReactNode } from 'react';
import { Field } from '../design/fields.tsx';
import { inWholeUnits, TIME_UNIT_NAMES, TIME_UNITS, type TimeUnit } from '../wording/quantities.ts';

interface DurationProps {
  label: string;
  hint: string;
  initialMs: number;
  onChange: (ms: number) => void;
}

export function DurationField({ label, hint, initialMs, onChange }: DurationProps): ReactNode {
  const initial = inWholeUnits(initialMs);
  const [{ amount, unit }, setDuration] = useState({ amount: String(initial.amount), unit: initial.unit });
  const change = (duration: { amount: string; unit: TimeUnit }): void => {
    setDuration(duration);
    onChange(Math.round(Number(duration.amount) * TIME_UNITS[duration.unit]));
  };
  return (
    <Field label={label} hint={hint}>
      {(wiring) => (
        <div className="duration">
          <input
            {...wiring}
            type="number"
            required
            min={0}
            step="any"
            value={amount}
            onChange={({ target }) => change({ amount: target.value, unit })}
          />
          <select
            aria-label={`${label} unit`}
            value={unit}
            onChange={({ target }) => change({ amount, unit: target.value as TimeUnit })}
          >
            {TIME_UNIT_NAMES.map((name) => (
              <option key={name} value={name}>
                {name}s
              </option>
            ))}
          </select>
        </div>
      )}
    </Field>
  );
}
