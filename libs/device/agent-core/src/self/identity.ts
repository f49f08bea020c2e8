// An enrolled device's key. It has files of its own, so that nothing which resets the agent's state can touch it.
import { createHash, randomBytes } from 'node:crypto';
import { ENROL_PATH, isDeviceKey } from '@pawl/protocol';
import { SafeFile, type Disk } from '@pawl/safe-file';
import * as z from 'zod';
import type { AgentConfig } from '../config.ts';
import type { Context } from '../context.ts';
import { UpdateFailure } from '../failure.ts';
import { callServer, turnedAway } from '../server/server-call.ts';

const OWNER_ONLY = 0o600;

const record = z.looseObject({ claim: z.string(), key: z.string().optional() });
const granted = z.object({ key: z.string().refine(isDeviceKey) });

type Stored = z.infer<typeof record>;
type Device = Pick<AgentConfig, 'hardware' | 'deviceid'>;

/** Reads, and never writes. */
export async function isEnrolled(disk: Disk, device: Device): Promise<boolean> {
  return (await fileOf(disk, device).load()).value?.key !== undefined;
}

export class Identity {
  private known: { key: string | undefined } | undefined;
  /** The claim, once this start has put it on the disk. */
  private claim: string | undefined;

  /** Enrols the device if it must, and says whether it did. Until then it can't poll: an id that was heard is taken. */
  async establish(context: Context): Promise<boolean> {
    if (this.known) return false;
    const { config, disk, log } = context;
    const file = fileOf(disk, config);
    const stored = config.deviceKey || this.claim ? undefined : await load(context, file);
    const key = config.deviceKey ?? stored?.key;
    if (key || !config.enrolmentToken) {
      this.known = { key };
      return false;
    }

    // First the claim: if the answer is lost, only that lets the device ask again.
    const claim = this.claim ?? stored?.claim ?? randomBytes(32).toString('hex');
    if (!this.claim) await file.save({ claim });
    this.claim = claim;
    const fresh = await ask(context, config.enrolmentToken, claim);
    await file.save({ claim, key: fresh });
    this.known = { key: fresh };
    log('info', `Enrolled as ${config.hardware} ${config.deviceid}.`);
    return true;
  }

  /** Undefined for a device that signs nothing. */
  async key(context: Context): Promise<string | undefined> {
    await this.establish(context);
    return this.known?.key;
  }
}

/** Named after the device, so a cloned disk lends no key, and an id that is misread once overwrites none. */
function fileOf(disk: Disk, { hardware, deviceid }: Device): SafeFile<Stored> {
  const digest = createHash('sha256').update(`${hardware}/${deviceid}`).digest('hex');
  return new SafeFile(disk, `identity-${digest.slice(0, 16)}.json`, 1, (value) => record.parse(value), OWNER_ONLY);
}

/** The faults themselves are never logged, since a parser's message quotes the file. */
async function load({ log, notices }: Context, file: SafeFile<Stored>): Promise<Stored | undefined> {
  const { value, faults, mayPass } = await file.load();
  if (faults.length === 0) return value;
  // The copy may lag behind the file that can't be read just now, so it must not replace that.
  if (mayPass && value) return value;
  if (mayPass) throw new Error("The device's identity can't be read from the disk.");
  log('error', `The device's identity is damaged. ${value ? 'Using its copy.' : 'It must enrol again.'}`);
  await notices.attempt('Mending the identity', value ? file.save(value) : file.setAside());
  return value;
}

async function ask(context: Context, token: string, claim: string): Promise<string> {
  const { hardware, deviceid } = context.config;
  const request = { headers: { 'content-type': 'application/json' }, body: JSON.stringify({ token, claim }) };
  try {
    const answer = await callServer(context, ENROL_PATH, { hardware, deviceid }, request);
    const key = answer.status === 200 ? granted.safeParse(answer.json).data?.key : undefined;
    if (key) return key;
    // Never the body itself, which may hold a key, or be a proxy's echo of the request.
    const refusal = turnedAway(answer, "the answer is not Pawl's.");
    if (answer.status === 404) refusal.message += ' The server may be too old to enrol devices.';
    throw refusal;
  } catch (error) {
    if (!(error instanceof UpdateFailure)) throw error;
    const detail = error.message.replaceAll(token, '(token)').replaceAll(claim, '(claim)');
    throw new UpdateFailure(error.reason, `The device is not enrolled yet. ${detail}`, error.retryAfterMs);
  }
}
