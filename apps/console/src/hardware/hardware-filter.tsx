import type { ReactNode } from 'react';
import { SelectField } from '../design/fields.tsx';
import { useHardwareNames } from './names.ts';

export function HardwareFilter(props: { value: string | undefined; onChange: (hardware: string) => void }): ReactNode {
  const { value = '', onChange } = props;
  return (
    <div className="filters">
      <SelectField
        label="Hardware"
        blank="All hardware"
        options={useHardwareNames()}
        value={value}
        onChange={onChange}
      />
    </div>
  );
}
