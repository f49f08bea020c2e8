import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '@pawl/settings';

/** Fails before anything is started or written. It waits a moment for a predecessor that is on its way out. */
export async function requireFreePort(
  settings: Settings,
  setting: 'PAWL_STORAGE_PORT' | 'PAWL_UPDATER_PORT',
): Promise<void> {
  const { PAWL_HOST: host, [setting]: port } = settings;
  for (let attempt = 1; ; attempt++) {
    const server = createServer().listen(port, host);
    try {
      await once(server, 'listening');
      return await server[Symbol.asyncDispose]();
    } catch (cause) {
      if (attempt === 8)
        throw new Error(`Can't listen on port ${port}. Stop what uses it, or set ${setting}`, { cause });
      await sleep(250);
    }
  }
}
