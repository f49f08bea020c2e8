import { nameFault, versionFault } from '@pawl/protocol';
import { quote } from '@pawl/text';
import { vendorFault, type FirmwareClaims } from '../portable/firmware-manifest.ts';
import { SuitError } from '../suit-error.ts';

export const MAX_FIRMWARE_MANIFEST_BYTES = 8192;

type Claim = Exclude<keyof FirmwareClaims, 'veritySha256'>;

/** With no vendor, any will do. */
export type ExpectedFirmware = Pick<FirmwareClaims, Exclude<Claim, 'vendor'>> & { vendor?: string };

export function requireValidClaims(claims: FirmwareClaims): void {
  const faults: Record<Claim, string | undefined> = {
    vendor: vendorFault(claims.vendor),
    hardware: nameFault(claims.hardware),
    slot: nameFault(claims.slot),
    version: versionFault(claims.version),
    size: countFault(claims.size),
    sha256: /^[0-9a-f]{64}$/i.test(claims.sha256) ? undefined : 'must be 64 hex digits',
    epoch: countFault(claims.epoch),
    sequence: countFault(claims.sequence),
  };
  for (const claim of Object.keys(faults) as Claim[]) {
    const fault = faults[claim];
    if (fault) throw new SuitError('bad-claim', `The ${claim} ${quote(String(claims[claim]))} ${fault}.`);
  }
}

export function requireClaim(claim: Claim, signed: string | number, expected: string | number): void {
  if (signed === expected) return;
  const show = (value: string | number): string => (typeof value === 'string' ? quote(value) : String(value));
  throw new SuitError(`wrong-${claim}`, `The manifest is for the ${claim} ${show(signed)}, not ${show(expected)}.`);
}

function countFault(value: number): string | undefined {
  return Number.isSafeInteger(value) && value >= 0 ? undefined : 'must be a whole number, 0 or more';
}
