import type { UseQueryResult } from '@tanstack/react-query';
import { Cpu } from 'lucide-react';
import type { ReactNode } from 'react';
import { isRefusal } from '../api/client.ts';
import { Notice } from './notice.tsx';

interface ConsequenceProps<Data> {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}

/** How many devices a command would touch, or why it would be refused. */
export function Consequence<Data>({ query: { data, error }, children }: ConsequenceProps<Data>): ReactNode {
  if (isRefusal(error)) return <Notice tone="bad">{error.message}</Notice>;
  if (error) return <Notice tone="warn">The devices can't be counted just now. {error.message}</Notice>;
  return (
    <Notice tone="accent" icon={Cpu}>
      {data === undefined ? 'Counting devices…' : children(data)}
    </Notice>
  );
}

/** A step forward waits for its count. It doesn't wait for a fleet service that is down. */
export function isCounted({ isPending, error }: UseQueryResult): boolean {
  return !isPending && !isRefusal(error);
}
