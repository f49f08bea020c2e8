import { utf8ToBytes } from '@noble/hashes/utils.js';
import { COMMANDS, COMMON, COMPONENT_TEXT, PARAMETERS, type MANIFEST, type NameIn } from '../format/labels.ts';
import { classId, encodeCbor, vendorId, writeSha256, writeUuid } from './encoding.ts';

const REPORT_ALL = 0b1111;
const REPORT_FAILURE = 0b0010;

/** A download link expires, so the manifest gives this in its place, and the agent fetches the link that it was offered. */
export const IMAGE_URI = 'pawl:image';

/** What a firmware's manifest vouches for. */
export interface FirmwareClaims {
  /** A DNS name, such as example.com. */
  vendor: string;
  hardware: string;
  slot: string;
  version: string;
  size: number;
  /** In hex. */
  sha256: string;
  epoch: number;
  /** The firmware's version_seq. */
  sequence: number;
  /** Of a verity bundle's signature. It binds the bundle for a device that streams it, and so never sees all its bytes. */
  veritySha256?: string;
}

export function vendorFault(value: string): string | undefined {
  return value.length <= 253 && /^[a-z0-9][a-z0-9-]*(\.[a-z0-9][a-z0-9-]*)+$/i.test(value)
    ? undefined
    : 'must be a DNS name, such as example.com';
}

/** The base specification has no parameter for a version or an epoch, so they are text, which is never severed. */
export function firmwareManifest(claims: FirmwareClaims): Parameters<typeof MANIFEST.write>[0] {
  const vendor = vendorId(claims.vendor);
  const component = [utf8ToBytes(claims.slot)];
  const parameters = PARAMETERS.write({
    'vendor-identifier': writeUuid(vendor),
    'class-identifier': writeUuid(classId(vendor, claims.hardware)),
    'image-digest': encodeCbor(writeSha256(claims.sha256)),
    'image-size': claims.size,
  });
  const shared = writeSequence(
    ['directive-override-parameters', parameters],
    ['condition-vendor-identifier', REPORT_ALL],
    ['condition-class-identifier', REPORT_ALL],
  );
  const text = new Map<number, string>([
    [COMPONENT_TEXT['vendor-domain'], claims.vendor.toLowerCase()],
    [COMPONENT_TEXT['model-info'], claims.hardware],
    [COMPONENT_TEXT['component-version'], claims.version],
    [COMPONENT_TEXT['pawl-epoch'], String(claims.epoch)],
  ]);
  if (claims.veritySha256) text.set(COMPONENT_TEXT['pawl-verity-sha256'], claims.veritySha256);
  return {
    version: 1,
    'sequence-number': claims.sequence,
    common: encodeCbor(COMMON.write({ components: [component], 'shared-sequence': shared })),
    install: writeSequence(
      ['directive-override-parameters', PARAMETERS.write({ uri: IMAGE_URI })],
      ['directive-fetch', REPORT_FAILURE],
      ['condition-image-match', REPORT_ALL],
    ),
    validate: writeSequence(['condition-image-match', REPORT_ALL]),
    text: encodeCbor({ en: new Map([[component, text]]) }),
  };
}

export function writeSequence(...commands: [NameIn<typeof COMMANDS>, unknown][]): Uint8Array {
  return encodeCbor(commands.flatMap(([name, argument]) => [COMMANDS.labelOf(name), argument]));
}
