import type { KeyObject } from 'node:crypto';
import { writeEnvelope } from '../format/envelope.ts';
import { MANIFEST } from '../format/labels.ts';
import { encodeCbor } from '../portable/encoding.ts';
import { firmwareManifest, type FirmwareClaims } from '../portable/firmware-manifest.ts';
import { requireValidClaims } from './claims.ts';

export function signFirmware(claims: FirmwareClaims, privateKey: KeyObject): Uint8Array {
  requireValidClaims(claims);
  return writeEnvelope(encodeCbor(MANIFEST.write(firmwareManifest(claims))), [privateKey]);
}
