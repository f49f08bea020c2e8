import { LIMITS, routes, type Hardware } from '@pawl/api';
import type { StorageClient } from '../client/storage-client.ts';
import { say } from '../terminal/output.ts';

/** Devices that trust only these keys refuse what such a rollout offers them, and can't get past such a stone. */
export async function warnOfUnsigned(client: StorageClient, { hardware, manifest_keys }: Hardware): Promise<void> {
  if (manifest_keys.length === 0) return;
  const targets = await client.call(routes.rolloutTarget, { hardware });
  const history = await client.call(routes.rolloutHistory, { hardware, results: LIMITS.results });
  const offered = [
    ...targets.filter(({ status }) => status === 'active'),
    ...history.filter((one) => one.stepping_stone),
  ];
  for (const { id, firmware, stepping_stone } of new Map(offered.map((one) => [one.id, one])).values()) {
    if (manifest_keys.includes(firmware.signed_by ?? '')) continue;
    const what = stepping_stone ? 'is a stepping stone' : 'is active';
    say(`Rollout ${id} ${what}, and none of these keys is known to have signed ${firmware.slot} ${firmware.version}.`);
  }
}
