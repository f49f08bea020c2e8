export { printable, quote } from './display.ts';
export {
  deviceId,
  deviceIdFault,
  label,
  localUser,
  name,
  nameFault,
  OIDC_PREFIX,
  SYSTEM_ACTOR,
  user,
  version,
  versionFault,
  type FaultFinder,
} from './names.ts';
