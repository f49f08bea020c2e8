import type { IncomingHttpHeaders } from 'node:http';
import { Problem } from '@pawl/api';
import { SIGNATURE_HEADER, type FleetKey, type Poll, type Verdict } from '@pawl/device-signature';

export function requireSignedPoll(fleetKey: FleetKey, poll: Poll, headers: IncomingHttpHeaders): void {
  const signature = headers[SIGNATURE_HEADER] as string | undefined;
  const verdict = signature === undefined ? 'missing' : fleetKey.verify(signature, poll);
  if (verdict !== 'valid') throw refusal(verdict, fleetKey, 'target_state, hardware, deviceid, slots and User-Agent');
}

export function requireSignedReport(
  fleetKey: FleetKey,
  report: Parameters<FleetKey['verifyReport']>[1],
  headers: IncomingHttpHeaders,
): void {
  const signature = headers[SIGNATURE_HEADER] as string | undefined;
  const verdict = signature === undefined ? 'missing' : fleetKey.verifyReport(signature, report);
  if (verdict !== 'valid') throw refusal(verdict, fleetKey, "report, hardware, deviceid and the body's SHA-256 in hex");
}

function refusal(verdict: Exclude<Verdict, 'valid'> | 'missing', fleetKey: FleetKey, signed: string): Problem {
  const details = {
    missing: 'The request has no X-YFirmware-Signature. Sign it with the key from: pawl device key',
    malformed: 'X-YFirmware-Signature must be <key id>:<HMAC-SHA256 in hex>.',
    'unknown-key': `The signature's key id is not this edge's, ${fleetKey.id}. Every service needs the same fleet key.`,
    wrong: `The signature doesn't match. With this device's own secret, sign: ${signed}, decoded and joined by newlines.`,
  };
  return new Problem('bad-signature', details[verdict]);
}
