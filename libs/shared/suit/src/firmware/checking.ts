import type { KeyObject } from 'node:crypto';
import { quote } from '@pawl/text';
import type { CommandName } from '../format/commands.ts';
import { readEnvelope } from '../format/envelope.ts';
import { readComponentId } from '../format/identifiers.ts';
import type { COMPONENT_TEXT } from '../format/labels.ts';
import { readManifest, type Manifest } from '../format/manifest.ts';
import type { ParameterValues } from '../format/parameters.ts';
import { requireAtMost } from '../limits.ts';
import { classId, vendorId } from '../portable/encoding.ts';
import { IMAGE_URI } from '../portable/firmware-manifest.ts';
import type { Component, Measurement } from '../processor/device.ts';
import type { Step } from '../processor/machine.ts';
import { runManifest } from '../processor/procedures.ts';
import { requireSignature, verifyEnvelope } from '../signing/authentication.ts';
import { SuitError } from '../suit-error.ts';
import { MAX_FIRMWARE_MANIFEST_BYTES, requireClaim, type ExpectedFirmware } from './claims.ts';

/** The image that a firmware's manifest fetches and checks. */
export interface FirmwareImage {
  fetch(): Promise<void>;
  /** The size and SHA-256 of what was fetched. */
  measure(): Promise<Measurement | undefined>;
}

export interface Vouched {
  keyId: string;
  veritySha256: string | undefined;
}

/** Requires a manifest that is signed by one of the keys, and that would accept exactly this firmware. */
export function verifyFirmware(envelope: Uint8Array, keys: KeyObject[], expected: ExpectedFirmware): Promise<Vouched> {
  return fetchFirmware(envelope, keys, expected, standIn(expected));
}

/** Like `verifyFirmware`, with a real image. Nothing is fetched unless the signature and every claim hold. */
export async function fetchFirmware(
  envelope: Uint8Array,
  keys: KeyObject[],
  expected: ExpectedFirmware,
  image: FirmwareImage,
): Promise<Vouched> {
  const { keyId, manifest } = verifyEnvelope(withinLimit(envelope), keys);
  await runFirmware(manifest, expected, image);
  return { keyId, veritySha256: manifest.text.find(({ name }) => name === 'pawl-verity-sha256')?.value };
}

/** Catches a wrong file where no key is known. It proves nothing of who signed, so it takes no image to act on. */
export async function matchFirmware(envelope: Uint8Array, expected: ExpectedFirmware): Promise<void> {
  const opened = readEnvelope(withinLimit(envelope));
  requireSignature(opened);
  await runFirmware(readManifest(opened), expected, standIn(expected));
}

function withinLimit(envelope: Uint8Array): Uint8Array {
  requireAtMost(MAX_FIRMWARE_MANIFEST_BYTES, envelope.length, "bytes for a firmware's manifest");
  return envelope;
}

function standIn({ size, sha256 }: ExpectedFirmware): FirmwareImage {
  return { fetch: () => Promise.resolve(), measure: () => Promise.resolve({ size, hex: sha256.toLowerCase() }) };
}

/** A manifest that leaves a check out, or makes it optional, would still run to its end. So each must be seen to pass. */
async function runFirmware(manifest: Manifest, expected: ExpectedFirmware, image: FirmwareImage): Promise<void> {
  const { id, vendor } = requireStatedClaims(manifest, expected);
  const passed = new Set<CommandName>();
  const requirePassed = (...commands: CommandName[]): void => {
    const skipped = commands.find((command) => !passed.has(command));
    if (skipped) throw notForFirmware(`it goes on without ${skipped}`);
  };

  let measurement: Measurement | undefined;
  const component: Component = {
    vendorIds: [vendor],
    classIds: [classId(vendor, expected.hardware)],
    measure: (algorithm) => Promise.resolve(algorithm === 'sha256' ? measurement : undefined),
    fetch: async (uri, parameters) => {
      if (passed.has('directive-fetch')) throw notForFirmware('it fetches twice');
      requirePassed('condition-vendor-identifier', 'condition-class-identifier');
      requireImage(uri, parameters, expected);
      await image.fetch();
      measurement = await image.measure();
    },
  };
  const trace = (step: Step): void => {
    if (step.event === 'command' && step.result === 'success') passed.add(step.command);
  };
  const device = { sequenceNumber: expected.sequence, components: new Map([[id, component]]) };
  await runManifest(manifest, { device, procedure: 'update', trace });
  requirePassed('directive-fetch', 'condition-image-match');
}

/** Gives the identifiers of the component and the vendor. */
function requireStatedClaims(manifest: Manifest, expected: ExpectedFirmware): { id: string; vendor: string } {
  const [id, ...others] = manifest.components;
  if (id === undefined || others.length > 0) throw notForFirmware('it has several components');
  if (manifest.payloads.size > 0) throw notForFirmware('it has an integrated payload');
  const text = (name: keyof typeof COMPONENT_TEXT): string => {
    const [field, ...repeats] = manifest.text.filter((other) => other.name === name);
    if (!field || repeats.length > 0) throw notForFirmware(`it must give the text ${name} once`);
    return field.value;
  };

  const domain = text('vendor-domain');
  requireClaim('vendor', domain, expected.vendor?.toLowerCase() ?? domain);
  requireClaim('hardware', text('model-info'), expected.hardware);
  requireClaim('slot', id, readComponentId([Buffer.from(expected.slot)]));
  requireClaim('version', text('component-version'), expected.version);
  requireClaim('epoch', text('pawl-epoch'), String(expected.epoch));
  requireClaim('sequence', manifest.sequenceNumber, expected.sequence);
  return { id, vendor: vendorId(domain) };
}

function requireImage(uri: string, parameters: ParameterValues, expected: ExpectedFirmware): void {
  const { 'image-digest': digest, 'image-size': size } = parameters;
  if (uri !== IMAGE_URI) throw notForFirmware(`it fetches ${quote(uri)}, not ${IMAGE_URI}`);
  if (digest?.algorithm !== 'sha256' || size === undefined) throw notForFirmware('it lacks a size or a SHA-256');
  requireClaim('size', size, expected.size);
  requireClaim('sha256', digest.hex, expected.sha256.toLowerCase());
}

function notForFirmware(why: string): SuitError {
  return new SuitError('malformed', `This is no manifest for Pawl firmware: ${why}. Make one with: pawl suit create`);
}
