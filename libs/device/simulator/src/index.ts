export { SLOT } from './board.ts';
export type { DeviceView } from './device.ts';
export { FACTORY_FIRMWARE, imageOf, type FirmwareFaults } from './firmware.ts';
export { Fleet } from './fleet.ts';
export { drawLabels, type LabelSpread } from './labels.ts';
export { Luck } from './luck.ts';
export type { FleetSettings, Identity } from './settings.ts';
