import { join } from 'node:path';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { SYSTEM_ACTOR } from '@pawl/names';
import { directoryOf, FIRST_ADMIN, grantRole } from '@pawl/rules';
import { readSettings } from '@pawl/settings';
import { findDataFolder } from '../client/instance.ts';
import { Backends } from './backends.ts';

/** It needs no ticket, only what the server itself has: the database, and the data folder. Pawl may be running. */
export async function recoverAdmin(): Promise<{ admin_token: string; replaced: boolean }> {
  const settings = readSettings(process.env);
  const folder = findDataFolder(settings, process.env);
  const isEmbedded = !settings.PAWL_DATABASE_URL;
  const replaced = !settings.PAWL_ADMIN_TOKEN;
  if ((isEmbedded || replaced) && folder.read('format') === undefined) {
    throw new Error(`${folder.path} is no data folder. Run this on the server's host, with the server's settings.`);
  }

  const cleanUp = new AsyncDisposableStack();
  try {
    const lastUrl = isEmbedded ? folder.read('postgres/url') : undefined;
    const running = lastUrl && (await EventLog.open(lastUrl).catch(() => undefined));
    const log = running
      ? cleanUp.adopt(running, () => running.close())
      : await new Backends(settings, folder, cleanUp).log();
    // First, so that a thief of the old token never gets the rights back.
    if (replaced) folder.replaceAdminToken();
    await log.execute(SYSTEM_ACTOR, async (facts) =>
      grantRole(directoryOf(await facts.stream(streams.access())), { user: FIRST_ADMIN, role: 'admin' }),
    );
  } finally {
    await cleanUp.disposeAsync();
  }
  return { admin_token: replaced ? join(folder.path, 'admin-token') : 'PAWL_ADMIN_TOKEN', replaced };
}
