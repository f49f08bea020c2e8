import type { components } from '../api/generated/openapi.ts';
import { legible } from '../wording/legible.ts';
import { counted } from '../wording/quantities.ts';

export type Grant = components['schemas']['Grant'];
export type Token = components['schemas']['Token'];
export type SshKey = components['schemas']['SshKey'];

/** A user, or a group of the identity provider. */
export type Holder = Pick<Grant, 'user' | 'group'>;

export function nameOf({ user, group }: Holder): string {
  return legible(user ?? `the group ${String(group)}`);
}

export function reachOf({ hardware, branch }: Pick<Grant, 'hardware' | 'branch'>): string {
  if (!hardware && !branch) return 'everything';
  return `${hardware ?? 'all hardware'}, ${branch ? `branch ${branch}` : 'every branch'}`;
}

export function isOf(holder: Holder, { user, group }: Holder): boolean {
  return holder.user === user && holder.group === group;
}

/** Pawl has no list of users: one exists by having a role, a token or a key. Users come before groups. */
export function holdersIn(things: Holder[]): Holder[] {
  const names = (kind: keyof Holder): string[] =>
    [...new Set(things.flatMap((thing) => thing[kind] ?? []))].sort((one, other) => one.localeCompare(other));
  return [...names('user').map((user) => ({ user })), ...names('group').map((group) => ({ group }))];
}

/** Revoking a grant also takes its holder's narrower grants of that role. */
export function revokedWith(grant: Grant, grants: Grant[]): Grant[] {
  const covers = (key: 'hardware' | 'branch', other: Grant): boolean => (grant[key] ?? other[key]) === other[key];
  return grants.filter(
    (other) =>
      other !== grant &&
      isOf(grant, other) &&
      other.role === grant.role &&
      covers('hardware', other) &&
      covers('branch', other),
  );
}

export function waysIn(holder: Holder, tokens: Token[], keys: SshKey[]): string {
  if (holder.user === undefined || holder.user.startsWith('oidc:')) return 'Single sign-on';
  const active = tokens.filter((token) => isOf(holder, token) && token.status === 'active').length;
  const held = keys.filter((key) => isOf(holder, key)).length;
  const ways = [
    holder.user === 'admin' && 'Admin token',
    active > 0 && counted(active, 'token'),
    held > 0 && counted(held, 'ssh key'),
  ];
  return ways.filter(Boolean).join(', ') || 'Nothing yet';
}
