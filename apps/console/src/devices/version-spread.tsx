import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { VersionCount } from '../api/resources.ts';
import { Bar, Swatch, type Share } from '../design/bars.tsx';
import type { Tone } from '../design/notice.tsx';
import { addressOf } from '../shell/address.ts';
import { devices, share } from '../wording/quantities.ts';
import './devices.css';

/** Green and red are left out, since they mean good and bad everywhere else. */
const TONES: Tone[] = ['accent', 'teal', 'violet', 'warn', 'pink'];

function total(counts: VersionCount[]): number {
  return counts.reduce((sum, count) => sum + count.devices, 0);
}

function bySlot(counts: VersionCount[]): [string, VersionCount[]][] {
  return [...Map.groupBy(counts, ({ slot }) => slot)];
}

/** Those with the commonest slot, since a device is counted once in each of its slots. */
export function fleetSize(counts: VersionCount[]): number {
  return Math.max(0, ...bySlot(counts).map(([, some]) => total(some)));
}

export function VersionSpread({ hardware, counts }: { hardware: string; counts: VersionCount[] }): ReactNode {
  return (
    <div className="padded stack">
      {bySlot(counts).map(([slot, some]) => {
        const [shares, whole] = [sharesOf(some), total(some)];
        return (
          <div key={slot} className="spread">
            <Bar shares={shares} whole={whole} />
            <ul>
              <li className="quiet">{slot}</li>
              {shares.map(({ name, tone, value }) => (
                <li key={name}>
                  <Swatch tone={tone} />
                  {tone === 'neutral' ? name : <Link to={addressOf.devices(hardware, name)}>{name}</Link>}
                  <span className="quiet">
                    on {devices(value)}, {share(value, whole)}
                  </span>
                </li>
              ))}
            </ul>
          </div>
        );
      })}
    </div>
  );
}

/** The commonest versions, in the order of their names so that colours don't swap as one overtakes another. */
function sharesOf(commonestFirst: VersionCount[]): Share[] {
  const named = commonestFirst.filter(({ version }) => version !== null).slice(0, TONES.length);
  const rest = total(commonestFirst) - total(named);
  const shares = named
    .map((count) => ({ name: String(count.version), value: count.devices }))
    .sort((one, other) => other.name.localeCompare(one.name, 'en', { numeric: true }))
    .map((version, index) => ({ ...version, tone: TONES[index] as Tone }));
  return rest > 0 ? [...shares, { name: 'Other or unknown', value: rest, tone: 'neutral' }] : shares;
}
