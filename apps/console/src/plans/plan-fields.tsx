import type { ReactNode } from 'react';
import type { Query } from '../api/client.ts';
import type { PlanSettings } from '../api/resources.ts';
import { TextField } from '../design/fields.tsx';
import { TIME_UNITS } from '../wording/quantities.ts';
import { localTime } from '../wording/time.tsx';
import { DurationField } from './duration-field.tsx';

const USUAL: PlanSettings = {
  steps: [1, 10, 50, 100],
  soak_ms: TIME_UNITS.hour,
  silence_ms: TIME_UNITS.hour,
  max_failure_rate: 0.02,
  timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
};

/** A plan as it is typed. */
export interface PlanDraft {
  steps: string;
  limit: string;
  soakMs: number;
  silenceMs: number;
  start: string;
  hours: string;
  timezone: string;
}

export function draftOf(settings = USUAL): PlanDraft {
  return {
    steps: settings.steps.join(', '),
    limit: String(tidy(settings.max_failure_rate * 100)),
    soakMs: settings.soak_ms,
    silenceMs: settings.silence_ms,
    start: settings.start_at ? localTime(settings.start_at) : '',
    hours: settings.hours ?? '',
    timezone: settings.timezone,
  };
}

export function stepsOf({ steps }: PlanDraft): string[] {
  return steps.split(/[\s,%]+/).filter(Boolean);
}

export function planQuery(draft: PlanDraft): Omit<Query<'post', '/v2/rollout/plan'>, 'rollout_id'> {
  return {
    steps: stepsOf(draft).join(),
    max_failure_rate: tidy(Number(draft.limit) / 100),
    soak_ms: draft.soakMs,
    silence_ms: draft.silenceMs,
    start_at: draft.start ? new Date(draft.start).getTime() : undefined,
    hours: draft.hours.trim() || undefined,
    timezone: draft.timezone.trim(),
  };
}

export function PlanFields({ value, onChange }: { value: PlanDraft; onChange: (draft: PlanDraft) => void }): ReactNode {
  const edit = (key: keyof PlanDraft) => (typed: string | number) => onChange({ ...value, [key]: typed });
  return (
    <div className="field-pair">
      <TextField label="Steps" hint="Rising percents" required value={value.steps} onChange={edit('steps')} />
      <TextField
        label="Failure limit, %"
        hint="Above it, the guard pauses"
        type="number"
        required
        min={0}
        step="any"
        value={value.limit}
        onChange={edit('limit')}
      />
      <DurationField
        label="Soak"
        hint="The least that a step lasts"
        initialMs={value.soakMs}
        onChange={edit('soakMs')}
      />
      <DurationField
        label="Silence"
        hint="A device unheard so long has failed"
        initialMs={value.silenceMs}
        onChange={edit('silenceMs')}
      />
      <TextField
        label="Start"
        hint="At once, if empty"
        type="datetime-local"
        step={1}
        value={value.start}
        onChange={edit('start')}
      />
      <TextField
        label="Hours"
        hint="Any, if empty"
        placeholder="Mon-Fri 09:00-17:00"
        value={value.hours}
        onChange={edit('hours')}
      />
      <TextField
        label="Time zone"
        hint="Of the hours, such as Europe/London"
        required
        value={value.timezone}
        onChange={edit('timezone')}
      />
    </div>
  );
}

/** Since 0.07 × 100 is 7.000000000000001. */
function tidy(value: number): number {
  return Number(value.toPrecision(10));
}
