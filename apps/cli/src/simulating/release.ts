import { hash } from 'node:crypto';
import { routes, type Rollout } from '@pawl/api';
import { FACTORY_FIRMWARE, imageOf, SLOT, type FirmwareFaults } from '@pawl/simulator';
import type { Api } from './api.ts';

/** Uploads the hardware's next version, and creates its rollout. */
export async function release(api: Api, hardware: string, faults: FirmwareFaults, only?: string): Promise<Rollout> {
  const firmware = { hardware, slot: SLOT, version: await nextVersion(api, hardware) };
  const bytes = imageOf({ ...faults, version: firmware.version });
  const { id } = await api.call(routes.startUpload, firmware);
  const part = await api.call(
    routes.addPart,
    { id, part: 1 },
    { bytes, headers: { 'content-md5': hash('md5', bytes) } },
  );
  await api.call(routes.finishUpload, { id }, { json: [part] });
  return api.call(routes.createRollout, { ...firmware, branch: 'stable', only });
}

/** An upload that was interrupted holds its version too. */
async function nextVersion(api: Api, hardware: string): Promise<string> {
  const earlier = [
    FACTORY_FIRMWARE,
    ...(await api.list(routes.listFirmware, { hardware })),
    ...(await api.list(routes.listUploads, { hardware })),
  ];
  return `${Math.max(...earlier.map(({ version }) => Number(/^\d{1,9}/.exec(version)))) + 1}.0`;
}
