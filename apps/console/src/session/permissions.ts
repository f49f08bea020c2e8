import type { Identity } from '../api/resources.ts';

type Grant = Identity['grants'][number];
export type Permission = Grant['permissions'][number];

/** Stands for "at least one", where leaving a name out means "every one". */
export const SOME = Symbol('some');

export interface Place {
  hardware?: string | typeof SOME;
  branch?: string | typeof SOME;
}

/** This only decides what is offered. The server decides what is allowed. */
export function allows(grants: Grant[], permission: Permission, place: Place): boolean {
  const covers = (key: keyof Place, grant: Grant): boolean =>
    grant[key] === undefined || place[key] === SOME || grant[key] === place[key];
  return grants.some(
    (grant) => grant.permissions.includes(permission) && covers('hardware', grant) && covers('branch', grant),
  );
}
