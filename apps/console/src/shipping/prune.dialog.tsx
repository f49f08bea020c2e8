import { useState, type ReactNode } from 'react';
import { call } from '../api/client.ts';
import { useDryRun } from '../api/queries.ts';
import type { Pruning } from '../api/resources.ts';
import { CommandDialog } from '../design/dialog.tsx';
import { SelectField, TextField, useChosen } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import { useHardwareNames } from '../hardware/names.ts';
import { useMay } from '../session/session.tsx';
import { bytes, counted } from '../wording/quantities.ts';
import './shipping.css';

export function PruneDialog({ given }: { given: string | undefined }): ReactNode {
  const may = useMay();
  const [choice, setChoice] = useState(given);
  const [keep, setKeep] = useState('3');
  const names = useHardwareNames().filter((hardware) => may('upload', { hardware }));
  const query = { hardware: useChosen(names, choice), keep: Number(keep) };
  const isFilled = query.hardware !== '' && keep !== '';
  const dryRun = useDryRun('/v2/firmware/prune', query, { enabled: isFilled });
  const doomed = dryRun.data?.firmware ?? [];

  // Pawl prunes what it finds then, and that can't be undone. So it must still be what was shown.
  const prune = async (): Promise<Pruning> => {
    const now = await call('post', '/v2/firmware/prune', { ...query, dry_run: true });
    const shown = new Set(doomed.map(({ version_seq }) => version_seq));
    if (now.firmware.some(({ version_seq }) => !shown.has(version_seq)))
      throw new Error('More can be pruned than when you looked. Nothing was freed: check the list again.');
    return call('post', '/v2/firmware/prune', query);
  };

  return (
    <CommandDialog
      title="Prune firmware"
      confirm={doomed.length > 0 ? `Prune ${counted(doomed.length, 'image')}` : 'Prune'}
      isDangerous
      isReady={dryRun.isSuccess && doomed.length > 0}
      run={prune}
    >
      <div className="field-pair">
        <SelectField label="Hardware" options={names} value={query.hardware} onChange={setChoice} />
        <TextField
          label="Keep"
          hint="The newest so many of each slot"
          type="number"
          required
          min={0}
          value={keep}
          onChange={setKeep}
        />
      </div>
      {dryRun.error && <Notice tone="bad">{dryRun.error.message}</Notice>}
      {dryRun.isLoading && <Notice>Looking for images to free…</Notice>}
      {dryRun.isSuccess && <Doomed {...dryRun.data} />}
    </CommandDialog>
  );
}

function Doomed({ firmware, bytes: total }: Pruning): ReactNode {
  if (firmware.length === 0)
    return <Notice>Nothing can be pruned. Each image is kept, or may still be offered.</Notice>;
  return (
    <>
      <Notice tone="warn">
        This frees <strong>{bytes(total)}</strong> and can't be undone. No rollout offers these images. Their history
        stays, but they can't be rolled out any more.
      </Notice>
      <ul className="doomed stack tight">
        {firmware.map(({ slot, version, version_seq, content_size }) => (
          <li key={version_seq}>
            {`${slot} ${version}`} <span className="quiet">{bytes(content_size)}</span>
          </li>
        ))}
      </ul>
    </>
  );
}
