export { isDeviceKey, SIGNATURE_HEADER, signPoll, signReport, type Poll } from './device-key.ts';
export { FleetKey, type Verdict } from './fleet-key.ts';
