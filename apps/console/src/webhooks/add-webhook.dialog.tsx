import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import type { Webhook } from '../api/resources.ts';
import { CommandDialog, useShowDialog } from '../design/dialog.tsx';
import { SelectField, TextField } from '../design/fields.tsx';
import { SecretDialog } from '../settings/secret.dialog.tsx';

type Format = Webhook['format'];

/** `usual` is what a webhook gets that names no events. */
export const FORMATS: Record<Format, { name: string; usual: string }> = {
  cloudevents: { name: 'CloudEvents', usual: 'All events' },
  slack: { name: 'Slack', usual: 'Rollouts, halts and safeguards' },
};

export function AddWebhookDialog(): ReactNode {
  const show = useShowDialog();
  const [url, setUrl] = useState('');
  const [format, setFormat] = useState<Format>('cloudevents');
  const [typed, setTyped] = useState('');
  const types =
    typed
      .split(/[\s,]+/)
      .filter(Boolean)
      .join() || undefined;
  const hint =
    format === 'slack'
      ? "Each message is signed with it. Slack doesn't check that, so it needs no secret."
      : 'Give it to the receiver, which checks the signature of each message with it.';
  return (
    <CommandDialog
      title="Add a webhook"
      confirm="Add webhook"
      run={() => call('post', '/v2/webhook/add', { format, types }, { body: { url: url.trim() } })}
      onDone={({ origin, secret }) =>
        show(
          <SecretDialog title={`The secret of the webhook for ${origin}`} label="Secret" hint={hint} secret={secret} />,
        )
      }
    >
      <TextField
        label="URL"
        hint="It may be a secret, so only its host is shown again"
        type="url"
        required
        value={url}
        onChange={setUrl}
      />
      <div className="field-pair">
        <SelectField
          label="Format"
          options={Object.keys(FORMATS)}
          nameOf={(one) => FORMATS[one as Format].name}
          value={format}
          onChange={(one) => setFormat(one as Format)}
        />
        <TextField
          label="Events"
          hint={`${FORMATS[format].usual}, if empty`}
          placeholder="rollout.paused, halt"
          value={typed}
          onChange={setTyped}
        />
      </div>
    </CommandDialog>
  );
}
