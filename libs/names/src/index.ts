export { printable, quote } from './display.ts';
export { deviceId, deviceIdFault, name, nameFault, version, versionFault, type FaultFinder } from './names.ts';
