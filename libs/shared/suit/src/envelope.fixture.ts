import { generateKeyPairSync } from 'node:crypto';
import { writeEnvelope } from './format/envelope.ts';
import { COMMON, MANIFEST, PARAMETERS } from './format/labels.ts';
import { classId, encodeCbor, vendorId } from './portable/encoding.ts';
import { writeSequence } from './portable/firmware-manifest.ts';
import type { Step } from './processor/machine.ts';
import { MemoryDevice } from './processor/memory-device.ts';
import { runEnvelope } from './processor/procedures.ts';
import { SuitError } from './suit-error.ts';

export const OWNER = generateKeyPairSync('ed25519');
export const P256 = generateKeyPairSync('ec', { namedCurve: 'P-256' });
export const VENDOR = vendorId('example.com');
export const CLASS = classId(VENDOR, 'board');

export const CLAIMS = {
  vendor: 'example.com',
  hardware: 'board',
  slot: 'rootfs',
  version: '2.0+b7',
  size: 2 ** 33,
  sha256: 'ab'.repeat(32),
  epoch: 3,
  sequence: 12,
};

export const sequence = writeSequence;
export const set = (parameters) => ['directive-override-parameters', PARAMETERS.write(parameters)];
export const select = (index) => ['directive-set-component-index', index];
export const nested = (...commands) => ['directive-run-sequence', sequence(...commands)];
export const tryEach = (...options) => ['directive-try-each', options.map((option) => option && sequence(...option))];
export const check = (name) => [`condition-${name}`, 15];
export const act = (name) => [`directive-${name}`, 2];

export function manifestOf({ components = ['a'], shared, ...members }) {
  const common = COMMON.write({
    components: components.map((id) => [Buffer.from(id)]),
    ...(shared && { 'shared-sequence': shared }),
  });
  return MANIFEST.write({ version: 1, 'sequence-number': 1, common: encodeCbor(common), ...members });
}

export function envelopeOf(members, outside = []) {
  return writeEnvelope(encodeCbor(manifestOf(members)), [OWNER.privateKey], outside);
}

/** Its components a, b and c are in the slots 0, 1 and 2. */
export function deviceOf(description = {}) {
  const components = new Map(['a', 'b', 'c'].map((id, slot) => [id, { slot }]));
  const identity = { vendorIds: [VENDOR], classIds: [CLASS], sequenceNumber: 0 };
  return new MemoryDevice({ ...identity, components, downloads: new Map(), ...description });
}

export async function run(envelope, { device = deviceOf(), procedure = 'update', keys = [OWNER.publicKey] } = {}) {
  const steps: Step[] = [];
  const error = await refusalOf(() => runEnvelope(envelope, keys, { device, procedure, trace: (s) => steps.push(s) }));
  return { steps, device, code: error?.code, message: error?.message };
}

/** Anything but a `SuitError` is a crash. */
export async function refusalOf(work): Promise<SuitError | undefined> {
  try {
    await work();
  } catch (error) {
    if (error instanceof SuitError) return error;
    throw error;
  }
}
