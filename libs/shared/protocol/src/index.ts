export { compileEpochHistory, formatEpochFile, parseEpochFile } from './epoch.ts';
export { ENROL_PATH, enrolBody, type EnrolBody } from './enrolment.ts';
export { labelKeyFault, labelOf, labelsIn, labelTokens, labelValueFault, MAX_LABELS, type Labels } from './labels.ts';
export { CRASHES_TOKEN, HEALTH_TOKEN, wellbeingOf, wellbeingTokens, type Wellbeing } from './wellbeing.ts';
export { classOfFailure, FAILURES, REASONS, type Reason } from './failures.ts';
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
export {
  instance,
  INSTANCE_PATTERN,
  report,
  REPORT_LIMITS,
  REPORT_PATH,
  reportBody,
  type Report,
  type ReportBody,
} from './reports.ts';
export {
  INSTALLED_HEADER,
  isDeviceKey,
  SIGNATURE_HEADER,
  signPoll,
  signReport,
  type Poll,
  type SignedReport,
} from './signatures/device-key.ts';
export { FleetKey, type Verdict } from './signatures/fleet-key.ts';
export { FleetKeys, type SecretSource } from './signatures/fleet-keys.ts';
export { readVeritySignature, type VeritySignature } from './verity-signature.ts';
