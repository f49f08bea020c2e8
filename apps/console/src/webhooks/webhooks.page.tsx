import { useMutation } from '@tanstack/react-query';
import { CircleCheck, Plus, Webhook as WebhookIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import type { DeliveryResult, Webhook } from '../api/resources.ts';
import { CommandDialog, Dialog, DialogButton } from '../design/dialog.tsx';
import { Empty, Loaded } from '../design/loaded.tsx';
import { Badge, Notice, type Tone } from '../design/notice.tsx';
import { Panel } from '../design/page.tsx';
import { Table, type Column } from '../design/table.tsx';
import { useMay } from '../session/session.tsx';
import { SettingsPage } from '../settings/settings.page.tsx';
import { legible } from '../wording/legible.ts';
import { count, counted } from '../wording/quantities.ts';
import { Ago, moment } from '../wording/time.tsx';
import { AddWebhookDialog, FORMATS } from './add-webhook.dialog.tsx';

const STATUSES: Record<Webhook['status'], { name: string; tone: Tone }> = {
  active: { name: 'Active', tone: 'good' },
  failing: { name: 'Failing', tone: 'bad' },
  lost: { name: 'Lost', tone: 'warn' },
};

const COLUMNS: Column<Webhook>[] = [
  {
    name: 'Receiver',
    kind: 'lead',
    cell: ({ origin, id }) => (
      <>
        <strong>{origin}</strong>
        <div className="quiet">{id}</div>
      </>
    ),
  },
  { name: 'Format', cell: ({ format }) => FORMATS[format].name },
  { name: 'Events', cell: ({ types, format }) => types?.join(', ') ?? FORMATS[format].usual },
  { name: 'State', cell: ({ status }) => <Badge tone={STATUSES[status].tone}>{STATUSES[status].name}</Badge> },
  { name: 'Backlog', cell: ({ backlog }) => count(backlog) },
  { name: 'Last result', kind: 'lead', cell: (webhook) => <LastResult {...webhook} /> },
  {
    name: 'Actions',
    kind: 'actions',
    cell: (webhook) => (
      <>
        {webhook.status !== 'lost' && (
          <DialogButton opens={<TestDialog {...webhook} />} look="plain" label={`Test: ${webhook.id}`}>
            Test
          </DialogButton>
        )}
        <DialogButton opens={<RemoveDialog {...webhook} />} look="plain" label={`Remove: ${webhook.id}`}>
          Remove
        </DialogButton>
      </>
    ),
  },
];

export function WebhooksPage(): ReactNode {
  const mayChange = useMay()('administer');
  const webhooks = useApi('/v2/webhook/list', {});
  const add = mayChange && (
    <DialogButton opens={<AddWebhookDialog />} icon={Plus} look="primary">
      Add webhook
    </DialogButton>
  );
  return (
    <SettingsPage
      title="Webhooks"
      subtitle="Each sends events to a chat channel, or to a program of yours."
      actions={add}
    >
      <Panel>
        <Loaded query={webhooks}>
          {(rows) =>
            rows.length > 0 ? (
              <Table rows={rows} keyOf={({ id }) => id} columns={COLUMNS} />
            ) : (
              <Empty icon={WebhookIcon} title="No webhooks yet">
                Add one to hear at once when the guard stops a rollout.
              </Empty>
            )
          }
        </Loaded>
      </Panel>
    </SettingsPage>
  );
}

function LastResult({ status, last_result, retry_at }: Webhook): ReactNode {
  if (status === 'lost') return 'This database lacks its URL and secret. Remove it, and add it again.';
  if (!last_result) return <span className="quiet">Nothing sent yet</span>;
  return (
    <>
      {describe(last_result)}
      <div className="quiet">
        <Ago at={last_result.at} />
        {retry_at && ` · next try ${moment(retry_at)}`}
      </div>
    </>
  );
}

function TestDialog({ id, origin }: Webhook): ReactNode {
  const test = useMutation({ mutationFn: () => call('post', '/v2/webhook/test', { id }) });
  return (
    <Dialog
      title={`Test the webhook for ${origin}`}
      onSubmit={() => test.isPending || test.mutate()}
      footer={
        <button className="button primary" aria-disabled={test.isPending}>
          Send test
        </button>
      }
    >
      <p>This sends one signed test message, and shows how the receiver answers.</p>
      {test.isPending && <Notice>Waiting for the receiver…</Notice>}
      {test.error && <Notice tone="bad">{test.error.message}</Notice>}
      {test.data && (
        <Notice {...(test.data.delivered ? { tone: 'good', icon: CircleCheck } : { tone: 'bad' })}>
          {describe(test.data)}
        </Notice>
      )}
    </Dialog>
  );
}

function RemoveDialog({ id, origin, backlog }: Webhook): ReactNode {
  return (
    <CommandDialog
      title={`Remove the webhook for ${origin}`}
      confirm="Remove webhook"
      isDangerous
      run={() => call('delete', '/v2/webhook/remove', { id })}
    >
      <p>It gets no more events{backlog > 0 && `, and its backlog of ${counted(backlog, 'event')} is dropped`}.</p>
    </CommandDialog>
  );
}

function describe({ delivered, status, error }: DeliveryResult): string {
  return delivered ? `Delivered, with status ${status}` : `Not delivered: ${legible(error ?? `status ${status}`)}`;
}
