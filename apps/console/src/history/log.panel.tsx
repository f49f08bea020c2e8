import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../api/queries.ts';
import type { LogEvent } from '../api/resources.ts';
import { Swatch } from '../design/bars.tsx';
import { Dialog, DialogButton } from '../design/dialog.tsx';
import { SelectField, TextField } from '../design/fields.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Panel } from '../design/page.tsx';
import { PagedTable, type Column } from '../design/table.tsx';
import { useAddress, useDraft } from '../shell/address.ts';
import { moment } from '../wording/time.tsx';
import { EVENT_TYPES, sentenceOf, toneOf } from './events.ts';
import { Subject } from './subject.tsx';

const PAGE = 25;
const FAMILIES_AND_TYPES = [...new Set(EVENT_TYPES.flatMap((type) => [type.replace(/\..*/, ''), type]))];

const COLUMNS: Column<LogEvent>[] = [
  {
    name: 'Event',
    kind: 'lead',
    cell: (event) => (
      <span className="happening">
        <Swatch tone={toneOf(event)} /> {sentenceOf(event)}
      </span>
    ),
  },
  { name: 'About', kind: 'lead', cell: (event) => <Subject event={event} /> },
  { name: 'By', cell: ({ actor }) => actor },
  { name: 'When', cell: ({ time }) => <time dateTime={time}>{moment(time)}</time> },
  {
    name: 'Record',
    kind: 'actions',
    cell: (event) => (
      <DialogButton opens={<RecordDialog event={event} />} look="plain" label={`Show event #${event.position}`}>
        #{event.position}
      </DialogButton>
    ),
  },
];

export function LogPanel(): ReactNode {
  const [{ hardware, type, actor, until }, change] = useAddress();
  const [typed, setTyped] = useDraft(actor ?? '', (name) =>
    change({ actor: name, until: undefined }, { replace: true }),
  );
  const query = {
    hardware,
    type,
    actor,
    until: until ? Number(until) : undefined,
    newest_first: true,
    results: PAGE + 1,
  };
  const events = useApi('/v2/log/list', query, { keepPrevious: true });
  const filters = (
    <div className="filters row">
      <SelectField
        label="Type"
        blank="Any event"
        options={FAMILIES_AND_TYPES}
        nameOf={(name) => (name.includes('.') ? name : `${name}.*`)}
        value={type ?? ''}
        onChange={(name) => change({ type: name, until: undefined })}
      />
      <TextField label="By" type="search" placeholder="User, or pawl" value={typed} onChange={setTyped} />
    </div>
  );
  return (
    <Panel title="Log" aside={filters}>
      <Loaded query={events}>
        {(rows) => (
          <PagedTable
            rows={rows}
            keyOf={({ position }) => position}
            columns={COLUMNS}
            size={PAGE}
            cursor={until}
            cursorAfter={({ position }) => String(position - 1)}
            onTurn={(cursor) => change({ until: cursor })}
            empty={<Empty icon={History} title="No event matches" />}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function RecordDialog({ event }: { event: LogEvent }): ReactNode {
  return (
    <Dialog title={`Event ${event.position}`}>
      {/* Focusable, so that a long record opens at its top and scrolls by keyboard. */}
      <pre tabIndex={0}>{JSON.stringify(event, null, 2)}</pre>
    </Dialog>
  );
}
