import { useMutation } from '@tanstack/react-query';
import { Check, Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { Dialog } from '../design/dialog.tsx';
import { Field } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';

interface SecretProps {
  title: string;
  label: string;
  hint: ReactNode;
  /** The answer to a repeated command has none, since Pawl doesn't keep it. */
  secret: string | undefined;
}

export function SecretDialog({ title, label, hint, secret }: SecretProps): ReactNode {
  const copy = useMutation({ mutationFn: (text: string) => navigator.clipboard.writeText(text) });
  if (secret === undefined) {
    return (
      <Dialog title={title}>
        <Notice tone="warn" title="It can't be shown">
          It was created, but the answer that held it was lost. Remove it, and create another.
        </Notice>
      </Dialog>
    );
  }
  return (
    <Dialog title={title} closeLabel="Done">
      <div className="secret">
        <Field label={label}>
          {(wiring) => <input {...wiring} readOnly value={secret} onFocus={({ target }) => target.select()} />}
        </Field>
        {isSecureContext && (
          <button type="button" className="button" onClick={() => copy.mutate(secret)}>
            {copy.isSuccess ? <Check /> : <Copy />} {copy.isSuccess ? 'Copied' : 'Copy'}
          </button>
        )}
      </div>
      {copy.error && (
        <Notice tone="bad">The browser didn't let the page copy it. Select it, and copy it yourself.</Notice>
      )}
      <Notice tone="warn" title="Copy it now: it is shown only once">
        {hint}
      </Notice>
    </Dialog>
  );
}
