import type { EventData, LoggedEvent, PawlEvent } from '@pawl/events';
import { Refusal } from '../refusal.ts';
import { blockDevice } from './blocks.ts';

export const ENROLMENT_STATUSES = ['active', 'used-up', 'expired', 'revoked'] as const;
export type EnrolmentStatus = (typeof ENROLMENT_STATUSES)[number];

export type EnrolmentRecord = EventData<'enrolment.created'> & {
  created_at: number;
  created_by: string;
  isRevoked: boolean;
};

/** By id, oldest first. */
export function enrolmentsOf(history: LoggedEvent[]): Map<string, EnrolmentRecord> {
  const enrolments = new Map<string, EnrolmentRecord>();
  for (const { type, data, time, actor } of history) {
    if (type === 'enrolment.created')
      enrolments.set(data.enrolment_id, { ...data, created_at: Date.parse(time), created_by: actor, isRevoked: false });
    const revoked = type === 'enrolment.revoked' && enrolments.get(data.enrolment_id);
    if (revoked) revoked.isRevoked = true;
  }
  return enrolments;
}

export function enrolmentStatus(enrolment: EnrolmentRecord, claims: number, now: number): EnrolmentStatus {
  if (enrolment.isRevoked) return 'revoked';
  if (now >= (enrolment.expires_at ?? Infinity)) return 'expired';
  return claims >= (enrolment.max ?? Infinity) ? 'used-up' : 'active';
}

export function requireEnrolment(history: LoggedEvent[], id: string): EnrolmentRecord {
  const enrolment = enrolmentsOf(history).get(id);
  if (enrolment) return enrolment;
  throw new Refusal('enrolment-not-found', `There is no enrolment token ${id}. See: pawl enrolment list`);
}

export function revokeEnrolment(history: LoggedEvent[], enrolment_id: string): PawlEvent[] {
  const { hardware, isRevoked } = requireEnrolment(history, enrolment_id);
  return isRevoked ? [] : [{ type: 'enrolment.revoked', data: { enrolment_id, hardware } }];
}

/** The block is an event of its own, which the edges of every release obey. */
export function decommissionDevice(history: PawlEvent[], data: EventData<'device.decommissioned'>): PawlEvent[] {
  const last = history.findLast((event) => 'deviceid' in event.data && event.data.deviceid === data.deviceid);
  const block = blockDevice(history, { ...data, reason: 'decommissioned' });
  return last?.type === 'device.decommissioned' ? block : [...block, { type: 'device.decommissioned', data }];
}

/** An id can be claimed once in each of its lives. A reset or a decommissioning begins the next. */
export interface Life {
  /** The position of the event that began it, or 0. */
  since: number;
  /** Then it may be claimed although the fleet has heard it. */
  isReset: boolean;
}

/** From the events about one device. */
export function lifeOf(history: LoggedEvent[]): Life {
  const start = history.findLast(({ type }) => type === 'device.reset' || type === 'device.decommissioned');
  return { since: start?.position ?? 0, isReset: start?.type === 'device.reset' };
}
