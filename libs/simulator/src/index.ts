export { SLOT } from './board.ts';
export type { DeviceView } from './device.ts';
export { FACTORY_FIRMWARE, imageOf, type FirmwareFaults } from './firmware.ts';
export { Fleet, type FleetSettings, type Identity } from './fleet.ts';
