import { basename, join } from 'node:path';
import type { Addresses, Settings } from '@pawl/settings';
import { shellWord } from '@pawl/text';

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
  // A global install and the image put it on the PATH, and the image has no npx.
  const isOnPath = !env.npm_command && basename(process.argv[1] ?? '') === 'pawl';
  const folder = env.PAWL_DATA_DIR ? `PAWL_DATA_DIR=${shellWord(settings.PAWL_DATA_DIR)} ` : '';
  return `${folder}${isOnPath ? '' : 'npx '}pawl`;
}
