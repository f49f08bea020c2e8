export { DataFolder, type Addresses } from './data-folder.ts';
export { isLoopback, localUrl, readSettings, SETTING_NAMES, unknownSettings, type Settings } from './settings.ts';
