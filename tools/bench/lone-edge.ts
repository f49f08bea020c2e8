import { Client, type Sandbox, type Server } from '@pawl/test-servers';
import { HARDWARE as hardware } from './edge-fleet.ts';
import { onCore } from './wrk.ts';

/** An edge alone on the first core, with two slots at 100% and a rollout at 10%. Nothing stores its telemetry. */
export async function startLoneEdge(
  sandbox: Sandbox,
  PAWL_FLEET_KEY: string,
  only = '',
): Promise<{ api: Client; edge: Server }> {
  const [postgres, nats] = [await sandbox.postgres(), await onCore(1, () => sandbox.nats())];
  const env = { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url, PAWL_FLEET_KEY };
  const storage = await onCore(1, () => sandbox.serve(['upload', 'catalog', 'rollout-planner', 'access'], env));
  const api = new Client(storage);
  await api.ok('POST hardware/create', { hardware });
  for (const slot of ['rootfs', 'appfs']) await api.rollOut({ hardware, slot, version: '2026.04.01' }, 100);
  await api.rollOut({ hardware, version: '2026.05.01' }, 10, { only });
  const edge = await onCore(0, () => sandbox.serve(['updater-edge'], env));
  return { api: new Client(edge, () => storage.storageUrl), edge };
}
