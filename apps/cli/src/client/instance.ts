import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { DataFolder, localUrl, readSettings } from '@pawl/settings';

export interface Instance {
  storageUrl: string;
  updaterUrl: string;
  token(): string;
}

/** The instance that the settings name, or else the one that runs from the data folder. */
export function findInstance(env: NodeJS.ProcessEnv = process.env): Instance {
  const settings = readSettings(env);
  // In a subfolder of the checkout, npx says where its top is.
  const isElsewhere = !env.PAWL_DATA_DIR && !existsSync(settings.PAWL_DATA_DIR);
  const top = isElsewhere ? env.npm_config_local_prefix : undefined;
  const folder = new DataFolder(top ? join(top, '.pawl') : settings.PAWL_DATA_DIR);
  const saved = folder.addresses();
  const local = (port: 'PAWL_STORAGE_PORT' | 'PAWL_UPDATER_PORT', savedUrl: string | undefined): string =>
    savedUrl && !env[port] ? savedUrl : localUrl(settings.PAWL_HOST, settings[port]);

  const localStorageUrl = local('PAWL_STORAGE_PORT', saved?.storage_url);
  const storageUrl = settings.PAWL_URL ?? localStorageUrl;
  return {
    storageUrl,
    updaterUrl: settings.PAWL_UPDATER_URL ?? local('PAWL_UPDATER_PORT', saved?.updater_url),
    token() {
      if (settings.PAWL_TOKEN) return settings.PAWL_TOKEN;
      // This machine's admin token is never sent to another.
      if (storageUrl !== localStorageUrl && !isLoopback(storageUrl))
        throw new Error(`Set PAWL_TOKEN to use ${storageUrl}.`);
      const token = settings.PAWL_ADMIN_TOKEN ?? folder.read('admin-token');
      if (token) return token;
      throw new Error(
        `There is no admin-token in ${folder.path}. Start Pawl with "npm start", or set PAWL_DATA_DIR to its ` +
          'data folder, or set PAWL_URL and PAWL_TOKEN.',
      );
    },
  };
}

function isLoopback(url: string): boolean {
  return /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/.test(new URL(url).hostname);
}
