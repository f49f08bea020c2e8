import type { EventType, Mark, PawlEvent } from '@pawl/events';

/** Knows from a copy how far the log has gone, and so shows a database that was restored to an earlier day. */
export interface Witness {
  /** The furthest event known, or undefined if the copy has never answered. It doesn't wait on a copy that is away. */
  furthest(from: 'copy' | 'memory'): Promise<Mark | undefined>;
}

/** Events that take a right away from a person or a device. */
export const REVOCATIONS: readonly EventType[] = [
  'access.revoked',
  'token.revoked',
  'ssh_key.removed',
  'login.ended',
  'device.blocked',
];

/** These stop harm, so they are worth the risk of a fork. Whoever sends them may have to sign in first. */
const URGENT = [...REVOCATIONS, 'rollout.paused', 'plan.cancelled', 'halt.declared', 'login.started'];

export function isUrgent({ type }: PawlEvent): boolean {
  return URGENT.includes(type);
}

export class LogBehind extends Error {
  constructor({ position }: Mark) {
    super(
      `The log in Postgres lacks event ${position}, which JetStream has had. Was the database restored? ` +
        'Nothing is changed or published, and devices are held. Run "pawl log recover" on the server\'s host, ' +
        'then restart the services: see docs/backup.md.',
    );
  }
}

export class LogUnchecked extends Error {
  constructor() {
    super(
      "JetStream has not answered since this service started, so it can't tell whether the database was restored. " +
        'Until it does, only pauses, halts and revocations are taken. Check NATS, and try again.',
    );
  }
}
