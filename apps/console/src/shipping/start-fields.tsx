import type { ReactNode } from 'react';
import type { Query } from '../api/client.ts';
import { SelectField, TextField } from '../design/fields.tsx';
import { draftOf, PlanFields, planQuery, type PlanDraft } from '../plans/plan-fields.tsx';
import './shipping.css';

const PACES: Record<string, string> = { plan: 'Step by step, under a plan', percent: 'At a percent, with no guard' };

/** How a shipment starts. Both ways are kept, so that a look at the other loses nothing. */
export interface Start {
  pace: string;
  plan: PlanDraft;
  percent: string;
}

export const USUAL_START: Start = { pace: 'plan', plan: draftOf(), percent: '1' };

export function startQuery({
  pace,
  plan,
  percent,
}: Start): Omit<Query<'post', '/v2/rollout/promote'>, 'rollout_id' | 'to'> {
  return pace === 'plan' ? planQuery(plan) : { percent: Number(percent) };
}

export function StartFields({ value, onChange }: { value: Start; onChange: (start: Start) => void }): ReactNode {
  return (
    <div className="start stack">
      <div className="field-pair">
        <SelectField
          label="Pace"
          options={Object.keys(PACES)}
          nameOf={(pace) => PACES[pace] ?? pace}
          value={value.pace}
          onChange={(pace) => onChange({ ...value, pace })}
        />
        {value.pace === 'percent' && (
          <TextField
            label="Percent"
            hint="It can never be lowered"
            type="number"
            required
            min={1}
            max={100}
            value={value.percent}
            onChange={(percent) => onChange({ ...value, percent })}
          />
        )}
      </div>
      {value.pace === 'plan' && <PlanFields value={value.plan} onChange={(plan) => onChange({ ...value, plan })} />}
    </div>
  );
}
