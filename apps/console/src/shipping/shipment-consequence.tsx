import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Shipment } from '../api/resources.ts';
import { Consequence } from '../design/consequence.tsx';
import { Notice } from '../design/notice.tsx';
import { legible } from '../wording/legible.ts';
import { count, devices } from '../wording/quantities.ts';

export function ShipmentConsequence({ dryRun }: { dryRun: UseQueryResult<Shipment> }): ReactNode {
  return (
    <>
      <Consequence query={dryRun}>
        {({ detail, reach }) => (
          <>
            {legible(detail)}{' '}
            {reach ? (
              <>
                It is an update for <strong>{devices(reach.devices, reach.estimated)}</strong> of the{' '}
                {count(reach.known_devices)} known.
              </>
            ) : (
              "The devices can't be counted just now."
            )}
          </>
        )}
      </Consequence>
      {dryRun.data?.warning && <Notice tone="warn">{legible(dryRun.data.warning)}</Notice>}
    </>
  );
}
