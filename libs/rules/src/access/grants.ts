import type { PawlEvent } from '@pawl/events';
import { OIDC_PREFIX } from '@pawl/names';
import { Refusal } from '../refusal.ts';
import { FIRST_ADMIN, isSameGrant, tokenStatus, type Directory } from './directory.ts';
import { contains, describeReach, type Grant, type Reach } from './rights.ts';

export type Holder = Pick<Grant, 'user' | 'group'>;

export function grantRole({ grants }: Directory, data: Grant): PawlEvent[] {
  return grants.some((grant) => isSameGrant(grant, data)) ? [] : [{ type: 'access.granted', data }];
}

export function grantsOf({ grants }: Directory, { user, group }: Holder): Directory['grants'] {
  return grants.filter((grant) => grant.user === user && grant.group === group);
}

/** Revokes every grant within the reach. To find none is an error, lest a misspelt name leave someone their rights. */
export function revokeRoles(directory: Directory, command: Holder & Reach & Partial<Grant>, now: number): PawlEvent[] {
  const held = grantsOf(directory, command).filter(({ role }) => (command.role ?? role) === role);
  const revoked = held.filter((grant) => contains(command, grant));
  if (revoked.length === 0) throw grantNotFound(command, held);

  const remaining = directory.grants.filter((grant) => !revoked.includes(grant));
  if (
    revoked.some(isAdminOfAll) &&
    !remaining.some((grant) => isAdminOfAll(grant) && canSignIn(directory, grant, now))
  ) {
    throw new Refusal(
      'last-admin',
      `${describeHolder(command)} is the last admin of every hardware who can sign in. ` +
        'First make someone else one, and give them an ssh key or a token.',
    );
  }
  return revoked.map(({ user, group, role, hardware, branch }) => ({
    type: 'access.revoked',
    data: { user, group, role, hardware, branch },
  }));
}

function isAdminOfAll(grant: Grant): boolean {
  return grant.role === 'admin' && contains(grant, {});
}

/** Only the identity provider knows whether its users and groups exist. */
function canSignIn({ keys, tokens }: Directory, { user }: Holder, now: number): boolean {
  if (user === undefined || user === FIRST_ADMIN || user.startsWith(OIDC_PREFIX)) return true;
  return [...keys, ...tokens.filter((token) => tokenStatus(token, now) === 'active')].some((one) => one.user === user);
}

function describeHolder({ user, group }: Holder): string {
  return user ?? `The group ${String(group)}`;
}

function grantNotFound(command: Holder & Reach, held: Grant[]): Refusal {
  const wider = held.find((grant) => contains(grant, command));
  const detail = wider
    ? `is ${wider.role} on ${describeReach(wider)}, and a grant can't be revoked in part. Revoke it, and grant what should stay.`
    : 'has no such grant. See: pawl access list';
  return new Refusal('grant-not-found', `${describeHolder(command)} ${detail}`);
}
