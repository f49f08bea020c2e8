import { Logger } from '@nestjs/common';
import { Problem } from '@pawl/api';
import { type FleetKey, type FleetKeys, type Poll, type SignedReport, type Verdict } from '@pawl/device-signature';
import { describeError } from '@pawl/errors';
import type { LoggedEvent } from '@pawl/events';
import { deviceBlocked, type TargetIndex } from '@pawl/rules';

const BLOCKED = new Problem('device-blocked', deviceBlocked().message);

/** Lets in the devices that are who they say, and aren't blocked. */
export class DeviceGate {
  private readonly acceptedUntil = new Map<string, number>();

  /** Without fleet keys, signatures aren't checked. */
  constructor(
    private readonly keys: FleetKeys | undefined,
    private readonly targets: TargetIndex,
  ) {}

  apply({ type, data }: LoggedEvent): void {
    if (type === 'fleet_key.retired') this.acceptedUntil.set(data.key_id, data.accepted_until);
    if (type !== 'fleet_key.adopted' || this.keys?.find(data.key_id)) return;
    try {
      this.keys?.reload();
    } catch (error) {
      // To fail here would stop the edge from hearing pauses.
      new Logger('updater-edge').error(`Can't load the fleet key ${data.key_id}: ${describeError(error)}`);
    }
  }

  /** Gives the id of the fleet key behind the signature. */
  admitPoll(poll: Poll, signature: string | undefined): string | undefined {
    const key = this.keyFor(signature);
    if (key)
      requireValid(key.verify(String(signature), poll), 'target_state, hardware, deviceid, slots and User-Agent');
    if (this.targets.isBlocked(poll.hardware, poll.deviceid)) throw BLOCKED;
    return key?.id;
  }

  admitReport(report: SignedReport, signature: string | undefined): void {
    const key = this.keyFor(signature);
    if (key)
      requireValid(
        key.verifyReport(String(signature), report),
        "report, hardware, deviceid and the body's SHA-256 in hex",
      );
    if (this.targets.isBlocked(report.hardware, report.deviceid)) throw BLOCKED;
  }

  private keyFor(signature: string | undefined): FleetKey | undefined {
    if (!this.keys) return undefined;
    if (signature === undefined)
      throw refusal('The request has no X-YFirmware-Signature. Sign it with the key from: pawl device key');
    const key = this.keys.find(signature);
    if (!key) {
      const detail = `The signature's key id is not this edge's, ${this.keys.ids.join(' or ')}. Every service needs the same fleet key.`;
      throw refusal(/^[^:]+:.{64}$/.test(signature) ? detail : MALFORMED);
    }
    const until = this.acceptedUntil.get(key.id);
    if (until === undefined || Date.now() < until) return key;
    throw refusal(`The fleet key ${key.id} is retired. Give this device a new key from: pawl device key`);
  }
}

const MALFORMED = 'X-YFirmware-Signature must be <key id>:<HMAC-SHA256 in hex>.';

function requireValid(verdict: Verdict, signed: string): void {
  if (verdict === 'valid') return;
  if (verdict !== 'wrong') throw refusal(MALFORMED);
  throw refusal(
    `The signature doesn't match. With this device's own secret, sign: ${signed}, decoded and joined by newlines.`,
  );
}

function refusal(detail: string): Problem {
  return new Problem('bad-signature', detail);
}
