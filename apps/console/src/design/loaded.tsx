import type { UseQueryResult } from '@tanstack/react-query';
import type { LucideIcon } from 'lucide-react';
import { useTransition, type ReactNode } from 'react';
import { Notice } from './notice.tsx';

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}

/** A query's answer, or that it is loading or has failed. An answer that can't be refreshed stays, and says so. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  const { data, error, dataUpdatedAt, isPlaceholderData } = query;
  const [isRetrying, startRetry] = useTransition();
  if (data !== undefined) {
    return (
      <div className="loaded" aria-busy={isPlaceholderData}>
        {error && (
          <Notice tone="warn">
            As of {new Date(dataUpdatedAt).toLocaleTimeString()}. {error.message}
          </Notice>
        )}
        {children(data)}
      </div>
    );
  }
  if (!error || isRetrying) return <div className="skeleton" role="status" aria-label="Loading" />;
  const refetch = async (): Promise<void> => {
    await query.refetch();
  };
  const retry = (
    <button type="button" className="button" onClick={() => startRetry(refetch)}>
      Try again
    </button>
  );
  return (
    <div className="loaded">
      <Notice tone="bad" title="This could not be loaded" action={retry}>
        {error.message}
      </Notice>
    </div>
  );
}

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}

export function Empty({ icon: Icon, title, action, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon />
      <strong>{title}</strong>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}
