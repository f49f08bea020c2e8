import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { urlOf } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../design/loaded.tsx';
import { Panel } from '../design/page.tsx';
import { EventFeed } from '../history/event-feed.tsx';

const STEPS = 6;

export function LatestStepsPanel({ hardware }: { hardware: string | undefined }): ReactNode {
  const events = useApi('/v2/log/list', { hardware, type: 'rollout', newest_first: true, results: STEPS });
  return (
    <Panel title="Latest steps" aside={<Link to={urlOf('/history', { hardware })}>All history</Link>}>
      <Loaded query={events}>{(latest) => <EventFeed events={latest} namesSubject />}</Loaded>
    </Panel>
  );
}
