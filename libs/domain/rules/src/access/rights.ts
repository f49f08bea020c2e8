import type { EventData } from '@pawl/events';
import { Refusal } from '../refusal.ts';

export type Grant = EventData<'access.granted'>;
export type Role = Grant['role'];

export const PERMISSIONS = ['view', 'upload', 'release', 'provision', 'administer'] as const;
export type Permission = (typeof PERMISSIONS)[number];

export const PERMISSIONS_OF: Record<Role, readonly Permission[]> = {
  viewer: ['view'],
  uploader: ['view', 'upload'],
  releaser: ['view', 'release'],
  provisioner: ['view', 'provision'],
  admin: PERMISSIONS,
};

const LEAST_ROLE_WITH: Record<Permission, Role> = {
  view: 'viewer',
  upload: 'uploader',
  release: 'releaser',
  provision: 'provisioner',
  administer: 'admin',
};

/** Without a hardware it spans every hardware, and without a branch every branch. */
export interface Reach {
  hardware?: string;
  branch?: string;
}

export function contains(outer: Reach, inner: Reach): boolean {
  return (outer.hardware ?? inner.hardware) === inner.hardware && (outer.branch ?? inner.branch) === inner.branch;
}

export function overlaps(one: Reach, other: Reach): boolean {
  return (['hardware', 'branch'] as const).every((part) => !one[part] || !other[part] || one[part] === other[part]);
}

export function describeReach({ hardware, branch }: Reach): string {
  if (!hardware) return branch ? `${branch} of every hardware` : 'every hardware';
  return branch ? `${hardware}/${branch}` : `every branch of ${hardware}`;
}

/** What one caller may do: the sum of their own grants and their groups'. */
export class Rights {
  constructor(
    private readonly user: string,
    readonly grants: readonly Grant[],
    /** Why the caller may have fewer grants than they expect. */
    readonly warning?: string,
  ) {}

  /** On the whole of `reach`. */
  allow(permission: Permission, reach: Reach = {}): boolean {
    return this.giving(permission).some((grant) => contains(grant, reach));
  }

  /** On some part of `reach`. */
  allowPart(permission: Permission, reach: Reach = {}): boolean {
    return this.giving(permission).some((grant) => overlaps(grant, reach));
  }

  require(permission: Permission, reach: Reach, why = ''): void {
    if (!this.allow(permission, reach)) throw this.refusal(permission, reach, ` on ${describeReach(reach)}${why}`);
  }

  requirePart(permission: Permission, reach: Reach = {}): void {
    const place = [reach.hardware, reach.branch].filter(Boolean).join('/');
    if (!this.allowPart(permission, reach)) throw this.refusal(permission, reach, place && ` on ${place}`);
  }

  /** The hardware of which the caller may see something. Undefined stands for all. */
  visibleHardware(): string[] | undefined {
    return namesOrAll(this.giving('view').map(({ hardware }) => hardware));
  }

  /** The branches that the caller may see, of one hardware or of any. Undefined stands for all. */
  visibleBranches(hardware?: string): string[] | undefined {
    const grants = this.giving('view').filter((grant) => overlaps(grant, { hardware }));
    return namesOrAll(grants.map(({ branch }) => branch));
  }

  private giving(permission: Permission): Grant[] {
    return this.grants.filter(({ role }) => PERMISSIONS_OF[role].includes(permission));
  }

  private refusal(permission: Permission, { hardware, branch }: Reach, where: string): Refusal {
    const flags = `${hardware ? ` --hardware ${hardware}` : ''}${branch ? ` --branch ${branch}` : ''}`;
    return new Refusal(
      'forbidden',
      `${this.user} may not ${permission}${where}. ${this.warning ? `${this.warning} ` : ''}An admin can allow it with: ` +
        `pawl access grant --user USER --role ${LEAST_ROLE_WITH[permission]}${flags}`,
    );
  }
}

function namesOrAll(names: (string | undefined)[]): string[] | undefined {
  return names.every((name) => name !== undefined) ? [...new Set(names)] : undefined;
}
