import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { addressOf } from '../shell/address.ts';
import { legible } from '../wording/legible.ts';

export function DeviceLink({ hardware, id }: { hardware: string; id: string }): ReactNode {
  return (
    <Link to={addressOf.device(hardware, id)}>
      <code>{legible(id)}</code>
    </Link>
  );
}
