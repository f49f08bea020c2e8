import { useMutationState } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Notice } from '../design/notice.tsx';
import { legible } from '../wording/legible.ts';

/** A halt answers with a list, and one of its entries has the warning. */
function warningIn(answer: unknown): string | undefined {
  const entries = [answer].flat() as ({ warning?: string } | undefined)[];
  return entries.find((entry) => entry?.warning)?.warning;
}

/** The warning that came with the last command's answer. It outlasts the dialog, and the move to another view. */
export function LastWarning(): ReactNode {
  const answers = useMutationState({
    filters: { status: 'success' },
    select: ({ mutationId, state }) => ({ id: mutationId, warning: warningIn(state.data) }),
  });
  const [dismissed, dismiss] = useState<number>();
  const { id, warning } = answers.at(-1) ?? {};
  if (!warning || id === dismissed) return null;
  const action = (
    <button className="button" onClick={() => dismiss(id)}>
      Dismiss
    </button>
  );
  return (
    <div className="last-warning">
      <Notice tone="warn" title="Done, with a warning" action={action}>
        {legible(warning)}
      </Notice>
    </div>
  );
}
