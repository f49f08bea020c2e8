import { Problem } from '@pawl/api';
import { KeyLifetimes } from '@pawl/edge-kit';
import type { LoggedEvent } from '@pawl/events';
import { type FleetKey, type FleetKeys, type Poll, type SignedReport, type Verdict } from '@pawl/protocol';
import { deviceBlocked, type TargetIndex } from '@pawl/rules';
import { printable } from '@pawl/text';

const BLOCKED = new Problem('device-blocked', deviceBlocked().message);
const MAX_SHOWN = 1000;

/** Lets in the devices that are who they say, and aren't blocked. */
export class DeviceGate {
  private readonly lifetimes: KeyLifetimes;

  /** Without fleet keys, signatures aren't checked. */
  constructor(
    private readonly keys: FleetKeys | undefined,
    private readonly targets: TargetIndex,
  ) {
    this.lifetimes = new KeyLifetimes(keys);
  }

  apply(event: LoggedEvent): void {
    this.lifetimes.apply(event);
  }

  /** Gives the id of the fleet key behind the signature. */
  admitPoll(poll: Poll, signature: string | undefined): string | undefined {
    const key = this.keyFor(signature);
    const verdict = key?.verify(String(signature), poll) ?? 'valid';
    if (verdict !== 'valid') throw refusalOf(verdict, pollHint(poll));
    if (this.targets.isBlocked(poll.hardware, poll.deviceid)) throw BLOCKED;
    return key?.id;
  }

  admitReport(report: SignedReport, signature: string | undefined): void {
    const key = this.keyFor(signature);
    const verdict = key?.verifyReport(String(signature), report) ?? 'valid';
    if (verdict !== 'valid')
      throw refusalOf(verdict, howToSign("report, hardware, deviceid and the body's SHA-256 in hex"));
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
    if (!this.lifetimes.isRetired(key.id)) return key;
    throw refusal(`The fleet key ${key.id} is retired. Give this device a new key from: pawl device key`);
  }
}

const MALFORMED = 'X-YFirmware-Signature must be <key id>:<HMAC-SHA256 in hex>.';

function refusalOf(verdict: Verdict, hint: string): Problem {
  return refusal(verdict === 'wrong' ? `The signature doesn't match. ${hint}` : MALFORMED);
}

/** The value comes first, since older agents log only the start of a refusal. */
function pollHint({ userAgent }: Poll): string {
  const arrived = printable(JSON.stringify(userAgent.slice(0, MAX_SHOWN)));
  return `X-Pawl-Installed, or else User-Agent, arrived as ${arrived}. If a proxy changes User-Agent, send both. ${howToSign('target_state, hardware, deviceid, slots and that value')}`;
}

function howToSign(values: string): string {
  return `With this device's own secret, sign: ${values}, decoded and joined by newlines.`;
}

function refusal(detail: string): Problem {
  return new Problem('bad-signature', detail);
}
