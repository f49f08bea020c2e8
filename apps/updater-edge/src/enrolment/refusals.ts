import { Problem } from '@pawl/api';
import type { ClaimRefusal } from '@pawl/jetstream';
import { deviceBlocked } from '@pawl/rules';
import { CLAIMS_PER_SECOND } from './claim-quota.ts';

const badToken = (cause: string): Problem =>
  new Problem('bad-enrolment-token', `The enrolment token ${cause}. Get another from: pawl enrolment create`);
const claimed = (cause: string): Problem =>
  new Problem('device-claimed', `${cause}. If this device should have the id, run: pawl device reset`);

export const REFUSALS: Record<ClaimRefusal | 'unknown' | 'other-hardware' | 'too-fast', Problem> = {
  unknown: badToken("is not one of this Pawl's"),
  'other-hardware': badToken('is for another hardware'),
  expired: badToken('has expired'),
  revoked: badToken('is revoked'),
  'used-up': badToken('is used up: as many devices have claimed with it as its --max allows'),
  blocked: new Problem('device-blocked', deviceBlocked().message),
  claimed: claimed('Another device has claimed this id'),
  heard: claimed('The fleet has already heard from a device with this id'),
  'key-retired': claimed('This id was claimed under a fleet key that is now retired'),
  'too-fast': new Problem('too-many-claims', `A token takes ${CLAIMS_PER_SECOND} requests a second. Try again.`),
};
