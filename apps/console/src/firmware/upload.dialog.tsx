import { useEffect, useRef, useState, type ReactNode } from 'react';
import { useApi, useSnapshot } from '../api/queries.ts';
import { ALL, type Firmware } from '../api/resources.ts';
import { CommandDialog } from '../design/dialog.tsx';
import { FileField, SelectField, TextField, useChosen } from '../design/fields.tsx';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import { SigningFields } from './signing-fields.tsx';
import { prepareSigner, type SigningChoice } from './signing.ts';
import type { Release } from './transfer.ts';
import { uploadAndSign } from './upload-and-sign.ts';
import { UploadProgress } from './upload-progress.tsx';

/** `given` fills the form: with a hardware, or with all of an upload that is to be resumed. */
export function UploadDialog({ given }: { given: Partial<Release> }): ReactNode {
  const may = useMay();
  const [form, setForm] = useState({ ...given, epoch: given.epoch?.toString() });
  const edit = (key: keyof Release) => (value: string) => setForm({ ...form, [key]: value });
  const [file, setFile] = useState<File>();
  const [signing, setSigning] = useState<SigningChoice>({});
  const [sent, setSent] = useState<number>();
  const transfer = useRef<AbortController>(undefined);
  useEffect(() => () => transfer.current?.abort(), []);

  const allowed = (useApi('/v2/hardware/list', ALL).data ?? []).filter(({ hardware }) =>
    may('upload', { hardware, branch: SOME }),
  );
  const names = allowed.map(({ hardware }) => hardware);
  const hardware = useChosen(names, form.hardware);
  // A lower epoch than the last could never be rolled out, so the form starts from the newest firmware's.
  const earlier = useSnapshot('/v2/firmware/list', { hardware, results: 100 }, { enabled: hardware !== '' });
  const { slot = earlier.data?.[0]?.slot ?? 'rootfs', version = '' } = form;
  const newest = earlier.data?.find((firmware) => firmware.slot === slot);
  const epoch = form.epoch ?? String(newest?.epoch ?? 0);

  const run = async (): Promise<Firmware> => {
    const { signal } = (transfer.current = new AbortController());
    const signer = await prepareSigner(hardware, signing);
    setSent(0);
    try {
      return await uploadAndSign(
        file as File,
        { hardware, slot, version, epoch: Number(epoch) },
        { signer, signal, onProgress: setSent },
      );
    } finally {
      setSent(undefined);
    }
  };

  return (
    <CommandDialog title="Upload firmware" confirm="Upload" isReady={!earlier.isPending} run={run}>
      <fieldset className="stack" inert={sent !== undefined}>
        <FileField label="Image" required onChange={setFile} />
        <div className="field-pair">
          <SelectField label="Hardware" options={names} value={hardware} onChange={edit('hardware')} />
          <TextField label="Slot" required value={slot} onChange={edit('slot')} />
          <TextField
            label="Version"
            hint={newest && `The newest is ${newest.version}`}
            required
            value={version}
            onChange={edit('version')}
          />
          <TextField
            label="Epoch"
            hint="Raise it if older firmware can't read this one's data"
            type="number"
            required
            min={0}
            value={epoch}
            onChange={edit('epoch')}
          />
        </div>
        <SigningFields hardware={hardware} value={signing} onChange={setSigning} />
      </fieldset>
      {file && sent !== undefined && <UploadProgress sent={sent} size={file.size} />}
    </CommandDialog>
  );
}
