import { Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { urlOf } from '../api/client.ts';
import type { Device, Rollout } from '../api/resources.ts';
import { Badge } from '../design/notice.tsx';
import './labels.css';

export function OnlyBadge({ rollout: { only } }: { rollout: Rollout }): ReactNode {
  if (!only) return null;
  return (
    <Badge tone="pink">
      <Tag /> <span className="selector-text">Only {only}</span>
    </Badge>
  );
}

/** Each leads to the devices that share it. */
export function DeviceLabels({ device: { hardware, labels } }: { device: Device }): ReactNode {
  if (!labels) return null;
  return (
    <ul className="row" aria-label="Labels">
      {Object.entries(labels)
        .map(([key, value]) => `${key}=${value}`)
        .sort()
        .map((only) => (
          <li key={only}>
            <Link className="label" to={urlOf('/devices', { hardware, only })}>
              <code>{only}</code>
            </Link>
          </li>
        ))}
    </ul>
  );
}
