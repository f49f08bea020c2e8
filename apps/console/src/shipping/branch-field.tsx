import type { ReactNode } from 'react';
import { SelectField } from '../design/fields.tsx';
import { useBranchNames } from '../hardware/names.ts';
import { useMay } from '../session/session.tsx';

export function useReleasableBranches(hardware: string): string[] {
  const may = useMay();
  return useBranchNames().filter((branch) => may('release', { hardware, branch }));
}

/** It has no default, so that nothing goes to `stable` by oversight. */
export function BranchField(props: {
  options: string[];
  value: string;
  onChange: (branch: string) => void;
}): ReactNode {
  return <SelectField label="Branch" blank="Choose a branch" {...props} />;
}
