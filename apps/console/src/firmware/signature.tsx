import { ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Firmware } from '../api/resources.ts';
import { Badge } from '../design/notice.tsx';

export function Signature({ firmware, isRequired }: { firmware: Firmware; isRequired: boolean }): ReactNode {
  if (firmware.signed_by) {
    return (
      <Badge tone="good">
        <ShieldCheck /> Verified
      </Badge>
    );
  }
  if (firmware.manifest_sha256) return <Badge tone={isRequired ? 'warn' : 'neutral'}>Signed, not verified</Badge>;
  return isRequired ? <Badge tone="bad">Required</Badge> : <span className="quiet">None</span>;
}
