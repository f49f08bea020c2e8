import type { Permission } from '@pawl/api';

export interface Caller {
  /** Recorded as the actor of the events that the caller causes. */
  name: string;
  may(permission: Permission): boolean;
}

/** Says who holds a ticket. */
export abstract class Tickets {
  abstract callerOf(ticket: string): Caller | undefined;
}
