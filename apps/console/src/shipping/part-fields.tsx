import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Firmware } from '../api/resources.ts';
import { FileField, SelectField, TextField } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import { legible } from '../wording/legible.ts';
import type { Part, PartDraft } from './parts.ts';
import './shipping.css';

interface PartProps {
  part: Part;
  number: number;
  /** All of the hardware's, newest first. */
  firmware: Firmware[];
  onChange: (draft: PartDraft) => void;
  onRemove?: () => void;
}

export function PartFields({ part, number, firmware, onChange, onRemove }: PartProps): ReactNode {
  const { draft, slot, fault, unreadable } = part;
  const edit = (changes: Partial<PartDraft>): void => onChange({ ...draft, ...changes });
  const available = firmware.filter((one) => one.slot === slot && !one.pruned_at).map(({ version }) => version);
  return (
    <fieldset className="part stack" aria-label={`Part ${number}`}>
      <div className="field-pair">
        <TextField label="Slot" required value={slot} onChange={(name) => edit({ slot: name, uploaded: undefined })} />
        <SelectField
          label="Firmware"
          blank="Upload a file"
          options={available}
          value={draft.uploaded ?? ''}
          onChange={(version) => edit({ uploaded: version || undefined, file: undefined })}
        />
      </div>
      {!draft.uploaded && <FileField label="Image" required onChange={(file) => edit({ file })} />}
      {part.file && !fault && (
        <div className="field-pair">
          <TextField
            label="Version"
            hint={versionHint(part, available[0])}
            required
            value={part.version}
            onChange={(version) => edit({ version })}
          />
          <TextField
            label="Epoch"
            hint="Raise it if older firmware can't read this one's data"
            type="number"
            required
            min={0}
            value={part.epoch}
            onChange={(epoch) => edit({ epoch })}
          />
        </div>
      )}
      {fault && <Notice tone="bad">{legible(fault)}</Notice>}
      {unreadable && <Notice tone="warn">The bundle's board and slot can't be checked. {legible(unreadable)}</Notice>}
      {onRemove && (
        <button type="button" className="button plain" aria-label={`Remove part ${number}`} onClick={onRemove}>
          <X />
        </button>
      )}
    </fieldset>
  );
}

function versionHint({ version, bundleVersion, stored }: Part, newest: string | undefined): string | undefined {
  if (stored) return 'Uploaded already, so the file is only compared';
  if (bundleVersion) return version === bundleVersion ? 'From the bundle' : `The bundle says ${legible(bundleVersion)}`;
  return newest && `The newest is ${newest}`;
}
