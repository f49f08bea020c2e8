import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Shipment } from '../api/resources.ts';
import { Consequence } from '../design/consequence.tsx';
import { Notice } from '../design/notice.tsx';
import { legible } from '../wording/legible.ts';

export function ShipmentConsequence({ dryRun }: { dryRun: UseQueryResult<Shipment> }): ReactNode {
  return (
    <>
      <Consequence query={dryRun}>{({ detail }) => legible(detail)}</Consequence>
      {dryRun.data?.warning && <Notice tone="warn">{legible(dryRun.data.warning)}</Notice>}
    </>
  );
}
