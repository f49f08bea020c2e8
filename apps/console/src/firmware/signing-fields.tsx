import type { ReactNode } from 'react';
import { useApi } from '../api/queries.ts';
import { ALL } from '../api/resources.ts';
import { FileField, TextField } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import type { SigningChoice } from './signing.ts';

interface SigningProps {
  hardware: string;
  value: SigningChoice;
  onChange: (value: SigningChoice) => void;
}

export function SigningFields({ hardware, value, onChange }: SigningProps): ReactNode {
  const known = useApi('/v2/hardware/list', ALL).data?.find((one) => one.hardware === hardware);
  const keys = known?.manifest_keys ?? [];
  const required = keys.length > 0 ? `${hardware} takes only signed firmware` : undefined;

  if (!isSecureContext) {
    return (
      <Notice tone={required ? 'warn' : 'neutral'} title={required}>
        This page can't sign, because it is not a secure context. Open it over HTTPS or on localhost, or use{' '}
        <code>pawl upload --sign-key</code>.
      </Notice>
    );
  }
  return (
    <>
      <FileField
        label="Signing key"
        hint={`${required ? '' : 'Optional. '}The private key from pawl suit keygen. It never leaves this browser.`}
        onChange={(keyFile) => onChange({ ...value, keyFile })}
      />
      {value.keyFile && (
        <TextField
          label="Vendor"
          hint="The DNS name that your agents have as their vendor"
          placeholder="example.com"
          required
          value={value.vendor ?? known?.vendor ?? ''}
          onChange={(vendor) => onChange({ ...value, vendor })}
        />
      )}
      {required && !value.keyFile && (
        <Notice tone="warn" title={required}>
          Choose the key <code>{keys.join(' or ')}</code>, or this can't be rolled out.
        </Notice>
      )}
    </>
  );
}
