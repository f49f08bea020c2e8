import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useApi } from '../api/queries.ts';
import type { Explanation } from '../api/resources.ts';
import { Bar } from '../design/bars.tsx';
import { Loaded } from '../design/loaded.tsx';
import { Badge, Notice } from '../design/notice.tsx';
import { Panel } from '../design/page.tsx';
import { addressOf } from '../shell/address.ts';
import { legible } from '../wording/legible.ts';
import { moment } from '../wording/time.tsx';
import './devices.css';

const ISO_TIME = /(?<= on )\d{4}-\d\d-\d\dT[\d:.]{12}Z(?= \(event )/g;
const CLI_HINT = / See: pawl fleet failures --rollout-id \d+$/;

const HOLDS: Record<NonNullable<Explanation['hold']>, string> = {
  blocked: 'Blocked',
  halted: 'Held by a halt',
  paused: 'Held by a pause',
  downgrade: 'Held from a downgrade',
  'stone-paused': 'Held by a paused stone',
  'stone-may-downgrade': 'Held from a downgrade',
  'set-incomplete': 'Held for the rest of its set',
};

export function ExplanationPanel(query: { hardware: string; deviceid: string; slot: string }): ReactNode {
  const explanation = useApi('/v2/fleet/explain', query);
  return (
    <Panel title={`Why this version of ${query.slot}`} aside={explanation.data && <Outcome {...explanation.data} />}>
      <Loaded query={explanation}>
        {({ installed, summary, bucket, record, missing_member, passed_over, attempt, failed_alike, warning }) => (
          <div className="padded stack">
            <p className="headline">
              <strong>{installed ?? 'Unknown'}</strong> {installed && 'is what it runs'}
            </p>
            <ol className="reasoning">
              {summary.map((sentence, index) => (
                <li key={index}>{legible(sentence).replace(ISO_TIME, moment).replace(CLI_HINT, '')}</li>
              ))}
            </ol>
            {passed_over?.map(({ rollout_id, failed_term }) => (
              <p key={rollout_id}>
                <Link to={addressOf.rollout(rollout_id)}>Rollout {rollout_id}</Link> would need it to match{' '}
                <code>{failed_term}</code>.
              </p>
            ))}
            {attempt && !!failed_alike && (
              <p>
                <Link to={addressOf.rollout(attempt.rollout_id)}>See the devices that failed alike</Link>
              </p>
            )}
            {missing_member && (
              <p>
                The part that it can't have is{' '}
                <Link
                  to={addressOf.rollout(missing_member.rollout_id)}
                >{`${missing_member.slot} ${missing_member.version}`}</Link>
                .
              </p>
            )}
            {warning && <Notice tone="warn">{legible(warning)}</Notice>}
            {record && bucket !== null && <Buckets bucket={bucket} record={record} />}
          </div>
        )}
      </Loaded>
    </Panel>
  );
}

function Outcome({ hold, version, installed }: Explanation): ReactNode {
  if (hold) return <Badge tone="warn">{HOLDS[hold]}</Badge>;
  if (version === null) return <Badge>No rollout reaches it</Badge>;
  return version === installed ? <Badge tone="good">Up to date</Badge> : <Badge tone="accent">Offered an update</Badge>;
}

function Buckets({ bucket, record }: { bucket: number; record: NonNullable<Explanation['record']> }): ReactNode {
  const { rollout_id, version, percent, status, approval } = record;
  return (
    <div className="buckets">
      <Bar shares={[{ name: version, value: percent, tone: status === 'active' ? 'accent' : 'warn' }]} whole={100} />
      <span className={bucket < 70 ? 'pin' : 'pin leftward'} style={{ left: `${bucket + 0.5}%` }}>
        Bucket {bucket}
      </span>
      <p className="quiet">
        <Link to={addressOf.rollout(rollout_id)}>Rollout {rollout_id}</Link> reaches the first {percent} of 100 buckets.
        {approval && ` ${approval.created_by} approved it.`}
      </p>
    </div>
  );
}
