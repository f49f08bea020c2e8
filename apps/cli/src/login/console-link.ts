import { routes } from '@pawl/api';
import type { Instance } from '../client/instance.ts';
import { StorageClient } from '../client/storage-client.ts';

/** The code is in the fragment, which a browser sends to no server and no proxy. */
export async function consoleLink(instance: Instance): Promise<{ url: string; expires_at: number }> {
  const { code, expires_at } = await new StorageClient(instance).call(routes.createSignInCode, {});
  return { url: `${instance.storageUrl}/#code=${code}`, expires_at };
}
