import { CircleDashed } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../api/queries.ts';
import { ALL, type LogEvent } from '../api/resources.ts';
import { TextField } from '../design/fields.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Notice } from '../design/notice.tsx';
import { Panel } from '../design/page.tsx';
import { TargetsTable } from '../rollouts/targets-table.tsx';
import { useAddress, useDraft } from '../shell/address.ts';
import { localTime, useNow } from '../wording/time.tsx';
import { TimeSlider } from './time-slider.tsx';

export function PastTargetsPanel(): ReactNode {
  const [{ hardware, at }, change] = useAddress();
  const [shown, setShown] = useDraft(at ?? '', (value) => change({ at: value }, { replace: true }));
  const changes = useChanges(hardware);
  // Refreshed at any moment, since only the server knows whether that one is past.
  const asking = { keepPrevious: true };
  const current = useApi('/v2/rollout/list', { hardware, at, current: true, ...ALL }, asking);
  const halts = useApi('/v2/rollout/halts', { hardware, at }, asking);

  const time = isNaN(Number(shown)) ? shown : changes.find(({ position }) => String(position) === shown)?.time;
  const isAhead = useNow(5000) < Date.parse(time ?? '') && isNaN(Number(shown));
  const controls = (
    <div className="filters row">
      <TextField
        label="Moment"
        type="datetime-local"
        step={1}
        value={time && !isNaN(Date.parse(time)) ? localTime(time) : ''}
        onChange={(text) => text && setShown(new Date(text).toISOString())}
      />
      <button className="button" aria-disabled={!shown} onClick={() => setShown('')}>
        Now
      </button>
    </div>
  );

  return (
    <Panel title="Targets" aside={controls}>
      {changes.length > 0 && <TimeSlider changes={changes} at={shown} onChange={setShown} />}
      {isAhead && (
        <div className="padded">
          <Notice>That moment has not come yet, so these are the targets now.</Notice>
        </div>
      )}
      <Loaded<unknown> query={halts.isSuccess ? current : halts}>
        {() =>
          current.data?.length ? (
            <TargetsTable current={current.data} halts={halts.data ?? []} namesHardware />
          ) : (
            <Empty icon={CircleDashed} title={at ? 'Nothing was rolled out then' : 'Nothing is rolled out'} />
          )
        }
      </Loaded>
    </Panel>
  );
}

/** The latest events that changed a target, oldest first. */
function useChanges(hardware: string | undefined): LogEvent[] {
  const [latest, asking] = [{ hardware, newest_first: true, results: 500 }, { everyMs: 10_000 }];
  const steps = useApi('/v2/log/list', { ...latest, type: 'rollout' }, asking).data ?? [];
  const halts = useApi('/v2/log/list', { ...latest, type: 'halt' }, asking).data ?? [];
  return [...steps, ...halts].sort((one, other) => one.position - other.position).slice(-latest.results);
}
