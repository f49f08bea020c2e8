import type { EnrolmentStatus } from '@pawl/rules';
import { Inquiry } from './inquiry.ts';

// No secret crosses the bus. The edge checks the token, hashes the claim, and derives the device's key itself.

export interface ClaimRequest {
  hardware: string;
  deviceid: string;
  enrolment_id: string;
  /** Of the device's claim. */
  digest: string;
}

export type ClaimRefusal = Exclude<EnrolmentStatus, 'active'> | 'blocked' | 'claimed' | 'heard' | 'key-retired';

/** `key_id` names the fleet key that the device's key comes from. */
export type ClaimAnswer = { key_id: string; isRepeat: boolean } | { refusal: ClaimRefusal };

/** The edge asks, and the access service answers. It outlasts the question below, which is asked on the way. */
export const claimInquiry = new Inquiry<ClaimRequest, ClaimAnswer>(
  'claim',
  'The access service takes no claims, so no device can enrol',
  8000,
);

/** The access service asks, and the fleet service answers. */
export const heardInquiry = new Inquiry<{ hardware: string; deviceid: string }, boolean>(
  'heard',
  "The fleet service can't say whether it has heard an id",
  4000,
);
