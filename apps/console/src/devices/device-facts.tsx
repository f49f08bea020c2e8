import type { ReactNode } from 'react';
import type { Device } from '../api/resources.ts';
import { Badge, type Tone } from '../design/notice.tsx';

const REPORTED: Partial<Record<string, [name: string, Tone]>> = {
  READY: ['Ready for', 'neutral'],
  WRITING: ['Writing', 'teal'],
  CANDIDATE: ['Wrote', 'teal'],
  STAGED: ['Rebooting into', 'violet'],
  TRIAL: ['Trying', 'violet'],
  UPDATED: ['Updated to', 'good'],
  REJECTED: ['Rejected', 'bad'],
  FAILED: ['Failed with', 'bad'],
};

export function LatestReport({ report }: { report: Device['slots'][number]['report'] }): ReactNode {
  if (!report) return null;
  const [name, tone] = REPORTED[report.state] ?? [report.state, 'neutral'];
  return (
    <div>
      <span className="inked" data-tone={tone}>
        {name} {report.version}
      </span>{' '}
      {report.failure && <code className="quiet">{report.failure.reason}</code>}
    </div>
  );
}

export function DeviceFlags({ device }: { device: Device }): ReactNode {
  return (
    <>
      {device.blocked && <Badge tone="bad">Blocked</Badge>}
      {device.shared_id && <Badge tone="warn">Shared id</Badge>}
    </>
  );
}
