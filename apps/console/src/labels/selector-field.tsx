import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { SELDOM, useApi } from '../api/queries.ts';
import { TextField } from '../design/fields.tsx';
import { SETTLE_MS } from '../shell/address.ts';
import { count, devices } from '../wording/quantities.ts';
import { useCheckedSelector, withLabel, type Among, type SelectorDraft } from './selector.ts';
import './labels.css';

interface FieldProps {
  selector: SelectorDraft;
  label?: string;
}

export function SelectorField({ selector, label = 'Only devices with' }: FieldProps): ReactNode {
  return (
    <div className="selector">
      <TextField
        label={label}
        hint={<span role="status">{verdictOn(selector)}</span>}
        placeholder="Any labels"
        aria-invalid={selector.fault !== undefined}
        value={selector.text}
        onChange={selector.setText}
      />
      <KnownLabels selector={selector} />
    </div>
  );
}

interface FilterProps {
  among: Among;
  value: string | undefined;
  onChange: (only: string | undefined) => void;
}

/** A selector is unreadable for much of the time that it is typed. Meanwhile the view keeps to the last one. */
export function SelectorFilter({ among, value = '', onChange }: FilterProps): ReactNode {
  const [draft, setDraft] = useState<string>();
  const selector = useCheckedSelector(among, draft ?? value, setDraft);
  const isAccepted = draft !== undefined && !selector.matching.isPending && !selector.fault;
  const commit = useEffectEvent(() => {
    onChange(selector.only);
    setDraft(undefined);
  });
  useEffect(() => {
    if (!isAccepted) return;
    const timer = setTimeout(() => commit(), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [isAccepted, draft]);
  return <SelectorField selector={selector} label="Filter by labels" />;
}

function verdictOn({ only, fault, matching }: SelectorDraft): ReactNode {
  if (fault) {
    return (
      <span className="inked" data-tone="bad">
        {fault}
      </span>
    );
  }
  if (only === undefined) return 'A selector, such as region=eu,rev in (b,c),!lab';
  if (!matching.data) return matching.error ? "The devices that match can't be counted." : 'Counting devices…';
  const { devices: matched, estimated } = matching.data;
  if (matched > 0) return `It matches ${devices(matched, estimated)}.`;
  return (
    <span className="inked" data-tone="warn">
      It matches no known device.
    </span>
  );
}

function KnownLabels({ selector: { hardware, text, setText } }: FieldProps): ReactNode {
  const known = useApi('/v2/fleet/labels', { hardware }, { ...SELDOM, enabled: hardware !== '' }).data ?? [];
  if (known.length === 0) return null;
  return (
    <details>
      <summary>Known labels</summary>
      <ul className="known-labels">
        {[...Map.groupBy(known, ({ key }) => key)].map(([key, labels]) => (
          <li key={key} className="row">
            {labels.map(({ value, devices: stating, estimated }) => (
              <button
                key={value}
                type="button"
                className="label"
                title={devices(stating, estimated)}
                onClick={() => setText(withLabel(text, key, value))}
              >
                <code>{`${key}=${value}`}</code> <span className="quiet">{count(stating)}</span>
              </button>
            ))}
          </li>
        ))}
      </ul>
    </details>
  );
}
