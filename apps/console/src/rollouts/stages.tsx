import type { ReactNode } from 'react';
import type { Attempt } from '../api/resources.ts';
import { Badge, type Tone } from '../design/notice.tsx';
import { legible } from '../wording/legible.ts';
import './funnel.css';

export type Stage = Attempt['stage'];

export const STAGES: Record<Stage, { name: string; tone: Tone; meaning: string }> = {
  offered: { name: 'Offered', tone: 'accent', meaning: 'Were told of it' },
  downloading: { name: 'Downloading', tone: 'teal', meaning: 'Are fetching or writing it' },
  in_trial: { name: 'In trial', tone: 'violet', meaning: 'Are rebooting into it, or proving it' },
  updated: { name: 'Updated', tone: 'good', meaning: 'Accepted it after its trial' },
  failed: { name: 'Failed', tone: 'bad', meaning: "Couldn't verify, write or boot it, or rejected it" },
  silent: { name: 'Silent', tone: 'warn', meaning: 'Rebooted into it and were not heard from again' },
};

export const STAGE_ORDER = Object.keys(STAGES) as Stage[];

export function StageBadge({ stage }: { stage: Stage }): ReactNode {
  return <Badge tone={STAGES[stage].tone}>{STAGES[stage].name}</Badge>;
}

export function Failure({ of }: { of: Attempt['failure'] }): ReactNode {
  return (
    of && (
      <>
        <code>{of.reason}</code> <bdi className="quiet">{of.detail}</bdi>
      </>
    )
  );
}

/** The last lines that RAUC or the health check printed. It takes the focus so that a keyboard can scroll it. */
export function Output({ of }: { of: Attempt['failure'] }): ReactNode {
  if (!of?.output) return null;
  return (
    <pre className="output" role="group" aria-label="Output" tabIndex={0}>
      {legible(of.output)}
    </pre>
  );
}
