export {
  adviceInquiry,
  adviceOn,
  adviceOnIds,
  reachInquiry,
  spellingInquiry,
  type Advice,
  type AdviceRequest,
  type ReachRequest,
  type SelectorUse,
  type SpellingRequest,
} from './advice.ts';
export { among, given } from './filters.ts';
export { requireKnown } from './known-names.ts';
export { checkManifest, manifestRefusal, requireSigned } from './manifest-check.ts';
export { explainOutage } from './outages.ts';
export { positionAt } from './moments.ts';
export { readProtected, readSet } from './rollout-sets.ts';
export { Checked, Route, type Call } from './route.decorator.ts';
export { createStorageApp } from './storage-app.ts';
export { BUS, provideProjection, type StorageService } from './storage-service.ts';
export type { Caller } from './tickets/caller.ts';
export { IdentityProvider } from './tickets/oidc/identity-provider.ts';
export { AdminToken, isSameSecret, newId, newTicket, tokenDigest } from './tickets/secrets.ts';
export { withStamp } from './tickets/stamps.ts';
export { Tickets } from './tickets/tickets.ts';
