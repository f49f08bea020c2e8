import { Plus } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { call } from '../api/client.ts';
import { useApi, useDryRun, useSnapshot } from '../api/queries.ts';
import { ALL, type Shipment } from '../api/resources.ts';
import { CommandDialog } from '../design/dialog.tsx';
import { CheckField, SelectField, useChosen } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import { SigningFields } from '../firmware/signing-fields.tsx';
import type { SigningChoice } from '../firmware/signing.ts';
import { UploadProgress } from '../firmware/upload-progress.tsx';
import { SelectorField } from '../labels/selector-field.tsx';
import { useSelector } from '../labels/selector.ts';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import { addressOf } from '../shell/address.ts';
import { BranchField, useReleasableBranches } from './branch-field.tsx';
import { PartFields } from './part-fields.tsx';
import { useParts, type PartDraft } from './parts.ts';
import { ShipmentConsequence } from './shipment-consequence.tsx';
import { StartFields, startQuery, USUAL_START } from './start-fields.tsx';
import { sizeOf, uploadParts } from './upload-parts.ts';
import './shipping.css';

/** What `pawl ship` does. Each step skips what is done, so an interrupted shipment is simply made again. */
export function ShipDialog({ given }: { given: string | undefined }): ReactNode {
  const may = useMay();
  const navigate = useNavigate();
  const [choice, setChoice] = useState(given);
  const [branch, setBranch] = useState('');
  const [drafts, setDrafts] = useState<PartDraft[]>([{ key: 0, slot: 'rootfs' }]);
  const [signing, setSigning] = useState<SigningChoice>({});
  const [isStone, setIsStone] = useState(false);
  const [start, setStart] = useState(USUAL_START);
  const [sent, setSent] = useState<number>();
  const transfer = useRef<AbortController>(undefined);
  useEffect(() => () => transfer.current?.abort(), []);

  const known = useApi('/v2/hardware/list', ALL).data ?? [];
  const names = known.map((one) => one.hardware).filter((name) => may('release', { hardware: name, branch: SOME }));
  const hardware = useChosen(names, choice);
  const board = known.find((one) => one.hardware === hardware);
  const branches = useReleasableBranches(hardware);
  const earlier = useSnapshot('/v2/firmware/list', { hardware }, { enabled: hardware !== '' });
  const firmware = earlier.data ?? [];
  const parts = useParts(drafts, board, firmware);
  const uploads = parts.filter(({ file }) => file);

  const selector = useSelector({ hardware, branch: branch || undefined });
  const { only } = selector;
  const pairs = parts.map(({ slot, version }) => `${slot}/${version}`);
  const query = { hardware, branch, firmware: pairs.join(' '), stepping_stone: isStone, only, ...startQuery(start) };
  const isFilled = branch !== '' && earlier.isSuccess && parts.every(({ isReady }) => isReady);
  const epoch = uploads.length > 0 ? Math.max(...uploads.map((part) => Number(part.epoch))) : undefined;
  const dryRun = useDryRun('/v2/rollout/ship', { ...query, epoch }, { enabled: isFilled });
  const lacksKey =
    !!board?.manifest_keys.length && !signing.keyFile && uploads.some(({ stored }) => !stored?.signed_by);

  const run = async (): Promise<Shipment> => {
    const { signal } = (transfer.current = new AbortController());
    setSent(0);
    try {
      await uploadParts(hardware, parts, signing, { signal, onProgress: setSent });
      signal.throwIfAborted();
      return await call('post', '/v2/rollout/ship', query);
    } finally {
      setSent(undefined);
    }
  };
  const addSlot = (): void => {
    const unused = firmware.find(({ slot }) => !drafts.some((draft) => draft.slot === slot));
    setDrafts([...drafts, { key: (drafts.at(-1)?.key ?? 0) + 1, slot: unused?.slot ?? '' }]);
  };

  return (
    <CommandDialog
      title="Ship a release"
      confirm={branch ? `Ship to ${branch}` : 'Ship'}
      isReady={isFilled && dryRun.isSuccess && !lacksKey}
      run={run}
      onDone={({ rollout_ids: [id] }) => id && void navigate(addressOf.rollout(id))}
    >
      <div className="shipment stack">
        <fieldset className="stack" inert={sent !== undefined}>
          <div className="field-pair">
            <SelectField label="Hardware" options={names} value={hardware} onChange={setChoice} />
            <BranchField options={branches} value={branch} onChange={setBranch} />
          </div>
          {parts.map((part, index) => (
            <PartFields
              key={part.draft.key}
              part={part}
              number={index + 1}
              firmware={firmware}
              onChange={(draft) => setDrafts(drafts.with(index, draft))}
              onRemove={parts.length > 1 ? () => setDrafts(drafts.toSpliced(index, 1)) : undefined}
            />
          ))}
          <div className="row">
            <button type="button" className="button" onClick={addSlot}>
              <Plus /> Add a slot
            </button>
            <span className="quiet">Several slots make a set, which moves as one.</span>
          </div>
          {drafts.some(({ uploaded }) => !uploaded) && (
            <SigningFields hardware={hardware} value={signing} onChange={setSigning} />
          )}
          <CheckField
            label="Stepping stone."
            hint="No device may skip this version on its way to a later one."
            value={isStone}
            onChange={setIsStone}
          />
        </fieldset>
        <div className="stack">
          <fieldset className="stack" inert={sent !== undefined}>
            <SelectorField selector={selector} />
            <StartFields value={start} onChange={setStart} />
          </fieldset>
          {earlier.error && <Notice tone="bad">{earlier.error.message}</Notice>}
          {isFilled && lacksKey && <Notice tone="warn">It can't be shipped without a signing key.</Notice>}
          {isFilled ? (
            !selector.fault && <ShipmentConsequence dryRun={dryRun} />
          ) : (
            <Notice>Choose a branch, and firmware that fits each slot, to see what this would do.</Notice>
          )}
        </div>
      </div>
      {uploads.length > 0 && sent !== undefined && <UploadProgress sent={sent} size={sizeOf(uploads)} />}
    </CommandDialog>
  );
}
