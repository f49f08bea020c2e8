import { join } from 'node:path';
import type { Addresses, Settings } from '@pawl/settings';
import { shellWord } from '../terminal/shell-word.ts';

export function banner(
  { storage_url, updater_url }: Addresses,
  consoleUrl: string,
  settings: Settings,
  env: NodeJS.ProcessEnv,
): string {
  const folder = settings.PAWL_DATA_DIR;
  return `
Pawl is ready.

  Console       ${consoleUrl}
  Storage API   ${storage_url}
  Updater API   ${updater_url}
  Data          ${folder}
  Admin token   ${settings.PAWL_ADMIN_TOKEN ? 'PAWL_ADMIN_TOKEN' : join(folder, 'admin-token')}

Next, in another terminal:

  ${cliCommand(settings, env)} hardware create --hardware my-board
`;
}

/** How to run the CLI against this instance. */
export function cliCommand(settings: Settings, env: NodeJS.ProcessEnv): string {
  return `${env.PAWL_DATA_DIR ? `PAWL_DATA_DIR=${shellWord(settings.PAWL_DATA_DIR)} ` : ''}npx pawl`;
}
