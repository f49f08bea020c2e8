import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { call } from '../api/client.ts';
import { useApi, useSnapshot } from '../api/queries.ts';
import type { Firmware } from '../api/resources.ts';
import { Consequence } from '../design/consequence.tsx';
import { CommandDialog } from '../design/dialog.tsx';
import { CheckField, chosenFrom, SelectField, useChosen } from '../design/fields.tsx';
import { Notice } from '../design/notice.tsx';
import { useBranchNames, useHardwareNames } from '../hardware/names.ts';
import { SelectorField } from '../labels/selector-field.tsx';
import { useSelector } from '../labels/selector.ts';
import { SOME } from '../session/permissions.ts';
import { useMay } from '../session/session.tsx';
import { addressOf } from '../shell/address.ts';
import { devices } from '../wording/quantities.ts';

/** With `firmware`, only the branch is left to choose. */
export function CreateRolloutDialog(given: { hardware?: string; firmware?: Firmware }): ReactNode {
  const may = useMay();
  const navigate = useNavigate();
  const [choice, setChoice] = useState<{ hardware?: string; firmware?: string; branch?: string }>({});
  const [isStone, setIsStone] = useState(false);

  const hardwareNames = useHardwareNames().filter((name) => may('release', { hardware: name, branch: SOME }));
  const chosenHardware = useChosen(hardwareNames, choice.hardware ?? given.hardware);
  const hardware = given.firmware?.hardware ?? chosenHardware;
  const branches = useBranchNames().filter((name) => may('release', { hardware, branch: name }));
  const branch = useChosen(branches, choice.branch);
  const list = useSnapshot('/v2/firmware/list', { hardware }, { enabled: !given.firmware && hardware !== '' });
  const candidates = new Map(
    list.data?.filter(({ pruned_at }) => !pruned_at).map((one) => [`${one.slot} ${one.version}`, one]),
  );
  const name = chosenFrom([...candidates.keys()], choice.firmware);
  const firmware = given.firmware ?? candidates.get(name);

  const { slot = '', version = '' } = firmware ?? {};
  const isReady = firmware !== undefined && branch !== '';
  const selector = useSelector({ hardware, slot: firmware?.slot, branch: branch || undefined });
  const { only } = selector;
  const known = useApi('/v2/fleet/count', { hardware, slot, branch }, { enabled: isReady });

  return (
    <CommandDialog
      title={given.firmware ? `Roll out ${slot} ${version} to ${hardware}` : 'New rollout'}
      confirm="Create rollout"
      isReady={isReady && !selector.fault}
      run={() => call('post', '/v2/rollout/create', { hardware, slot, version, branch, stepping_stone: isStone, only })}
      onDone={({ id }) => void navigate(addressOf.rollout(id))}
    >
      {!given.firmware && (
        <div className="field-pair">
          <SelectField
            label="Hardware"
            options={hardwareNames}
            value={hardware}
            onChange={(value) => setChoice({ ...choice, hardware: value })}
          />
          <SelectField
            label="Firmware"
            options={[...candidates.keys()]}
            value={name}
            onChange={(value) => setChoice({ ...choice, firmware: value })}
          />
        </div>
      )}
      <SelectField
        label="Branch"
        options={branches}
        value={branch}
        onChange={(value) => setChoice({ ...choice, branch: value })}
      />
      <CheckField
        label="Stepping stone."
        hint="No device may skip this version on its way to a later one."
        value={isStone}
        onChange={setIsStone}
      />
      <SelectorField selector={selector} />
      {isReady ? (
        <Consequence query={known}>
          {(count) => (
            <>
              It starts at 0%, so it touches no device until you plan or expand it. The branch has{' '}
              <strong>{devices(count.devices, count.estimated)}</strong>.
            </>
          )}
        </Consequence>
      ) : (
        !list.isLoading && <Notice tone="warn">{list.error?.message ?? 'Upload some firmware first.'}</Notice>
      )}
    </CommandDialog>
  );
}
