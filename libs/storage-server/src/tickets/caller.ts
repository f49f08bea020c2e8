import type { Rights } from '@pawl/rules';

export interface Caller {
  /** Recorded as the actor of the events that the caller causes. */
  user: string;
  groups: string[];
  rights: Rights;
  ticket: Ticket;
}

export interface Ticket {
  kind: 'admin-token' | 'token' | 'ssh' | 'link' | 'oidc';
  /** Of those that the log knows. */
  id?: string;
  expiresAt?: number;
}

/** Who a ticket stands for. */
export type Identity = Omit<Caller, 'rights'>;
