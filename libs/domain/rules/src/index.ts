export {
  addSshKey,
  endLogin,
  hasLostItsKey,
  loginOf,
  removeSshKey,
  revokeToken,
  startLogin,
} from './access/credentials.ts';
export { directoryOf, FIRST_ADMIN, rightsOf, tokenStatus, type Directory } from './access/directory.ts';
export { grantRole, grantsOf, revokeRoles, type Holder } from './access/grants.ts';
export type { Circumstances } from './access/last-admin.ts';
export {
  asRecorded,
  endOidcLogin,
  hasSameGroups,
  oidcLoginOf,
  replaceOidcLogin,
  warningAbout,
  type OidcLogin,
  type Person,
} from './access/oidc-logins.ts';
export {
  contains,
  describeReach,
  overlaps,
  PERMISSIONS,
  PERMISSIONS_OF,
  Rights,
  type Permission,
  type Reach,
} from './access/rights.ts';
export { spellingWarning, type Misspelling } from './advice/spellings.ts';
export { passedStonesWarning } from './advice/stones.ts';
export { orderWarning, unknownVersionsWarning, type Spread } from './advice/versions.ts';
export { blockDevice, blocksOf, deviceBlocked, unblockDevice } from './fleet/blocks.ts';
export { addDevices, branchesOf, createBranch, DEFAULT_BRANCH, requireBranch } from './fleet/branches.ts';
export {
  decommissionDevice,
  ENROLMENT_STATUSES,
  enrolmentsOf,
  enrolmentStatus,
  lifeOf,
  requireEnrolment,
  revokeEnrolment,
  type EnrolmentRecord,
  type EnrolmentStatus,
} from './fleet/enrolments.ts';
export {
  adoptedKeysOf,
  ensureFleetKey,
  retireFleetKey,
  rotateFleetKey,
  unusedKey,
  type AdoptedKey,
} from './fleet/fleet-keys.ts';
export { createHardware, requireHardware } from './fleet/hardware.ts';
export {
  ACTION_STATES,
  afterCancelFeedback,
  afterDownloadBegan,
  afterFeedback,
  afterLastByte,
  calledOff,
  EXECUTIONS,
  isCancelable,
  isOpen,
  type Action,
  type Feedback,
} from './hawkbit/action.ts';
export {
  afterAttributes,
  afterReturn,
  newController,
  openAction,
  withAction,
  type AttributeChange,
  type Controller,
} from './hawkbit/controller.ts';
export { HAWKBIT_INSTANCE, reportsOn } from './hawkbit/reports.ts';
export {
  inOneSlot,
  isFor,
  profileOf,
  wantedFor,
  withNewAction,
  withoutUnwanted,
  type Place,
  type Profile,
  type Wanted,
} from './hawkbit/steering.ts';
export {
  disableHawkbit,
  enableHawkbit,
  isReservedTenant,
  requireServed,
  RESERVED_TENANTS,
  revokeGatewayToken,
  setGatewayToken,
  Tenants,
  type Served,
} from './hawkbit/tenants.ts';
export { describeDuration, describeRate, parseDuration } from './plans/quantities.ts';
export { describeFailures } from './plans/alarm.ts';
export { couldPause, couldStep, restBetweenLooks, watchInterval } from './plans/attention.ts';
export { planOf, plansOf, type PlannedRollout, type PlanSettings } from './plans/plan.ts';
export {
  evidenceNeeded,
  PLAN_STATES,
  reviewPlan,
  type Circumstances as PlanCircumstances,
  type Review,
} from './plans/review.ts';
export { areSameSettings } from './plans/plans.ts';
export { isTimeZone, parseHours } from './plans/working-hours.ts';
export { Refusal, REFUSAL_STATUS } from './refusal.ts';
export { prunable, pruneFirmware } from './releases/prune.ts';
export { availableFirmware, deleteFirmware, registeredFirmware, registerFirmware } from './releases/firmware.ts';
export { attachManifest, demandOf, manifestOf, requireManifests, unsignedFirmware } from './releases/manifests.ts';
export {
  MAX_IMAGE_BYTES,
  partsOf,
  partsToAssemble,
  requireImageFits,
  sizeOf,
  type ListedPart,
  type Part,
} from './releases/parts.ts';
export { releaseOf, type Firmware, type Release } from './releases/release.ts';
export {
  addPart,
  completeUpload,
  deleteUpload,
  isFinished,
  openUpload,
  startUpload,
  unknownUpload,
  type AssembledImage,
} from './releases/uploads.ts';
export { mayMatterToSecurity, repeatTightenings } from './restore/tightenings.ts';
export { oldEdgeRunning, rolloutNotFound } from './rollouts/refusals.ts';
export { createRollout, expandRollout, pauseRollout, resumeRollout } from './rollouts/rollouts.ts';
export {
  describeScope,
  scopeOf,
  stateAfter,
  successorOf,
  type RolloutStatus,
  type Scope,
  type SetMember,
} from './rollouts/scope.ts';
export { holdingStones, isPausedSinceSuperseded, wouldMisleadOldEdges } from './rollouts/sway.ts';
export {
  failedTerm,
  isWithin,
  matches,
  statementOf,
  VERSION_KEY,
  type Selector,
  type Statement,
  type Term,
} from './selectors/selector.ts';
export { formatSelector, formatTerm, parseSelector, SelectorError, selectorOf, termFor } from './selectors/syntax.ts';
export { widenSet } from './shipping/widening.ts';
export { approveSet } from './shipping/approval.ts';
export {
  approvalRefusal,
  protectBranch,
  protectedBranches,
  protectionsOf,
  unprotectBranch,
} from './shipping/protections.ts';
export { reviewSet } from './shipping/set-review.ts';
export {
  advancedBy,
  cancelSetPlan,
  expandSet,
  pauseSet,
  planSet,
  resumeSet,
  type RolloutSet,
} from './shipping/sets.ts';
export { createSet, startSet, type Start } from './shipping/ship.ts';
export { bucketOf } from './targeting/bucket.ts';
export { withRecord, type HistoryRecord, type Resolution } from './targeting/resolve.ts';
export { TargetIndex, type DeviceSet, type IndexedRollout } from './targeting/target-index.ts';
export type { Evidence, EvidenceRequest, Funnel, Verdicts } from './funnel/funnel.ts';
export { covers, declareHalt, haltsOf, releaseHalts, touches, type HaltScope } from './halts/halts.ts';
export { afterPoll, afterReport, newAttempt, STAGES, type Attempt, type Stage } from './funnel/attempt.ts';
export { deviceAfterPoll, deviceAfterReports, newDevice, type DeviceRecord } from './funnel/device.ts';
export { groupFailures, likenessOf } from './funnel/alike.ts';
export { heardSince, isLive, maxGap, silenceCutoff, SMALL_FLEET, type Span } from './funnel/hearing.ts';
export {
  compare,
  comparisonInterval,
  watchEnd,
  type ComparedDevice,
  type Comparison,
  type Condition,
} from './funnel/comparison.ts';
export { SliceBook, sliceId, sliceOf, type Slice } from './funnel/slices.ts';
