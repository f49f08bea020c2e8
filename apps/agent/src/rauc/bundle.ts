import { UpdateFailure, withOutput } from '@pawl/agent-core';
import * as z from 'zod';
import type { Finished } from '../ports/command.ts';
import { parseOutput } from './status.ts';
import type { SystemConf } from './system-conf.ts';

const info = z.object({
  compatible: z.string(),
  hooks: z.array(z.string()).default([]),
  images: z.array(z.record(z.string(), z.unknown())),
});

/** What a bundle must fit. */
export interface Target extends SystemConf {
  compatible: string;
  classes: string[];
}

const OUT_OF_DATE = /not yet valid|has expired/i;
/** "Invalid bundle format" itself proves nothing: RAUC says it of a read error too. The last is a file under 8 bytes. */
const BY_THE_BUNDLE =
  /signature verification failed|signature (size [(i]|data)|bundle format .* not allowed|seek to end of bundle.*invalid argument/i;

/** Judges a bundle by what `rauc info` made of it. Only what is certainly the bundle's fault is held against it. */
export function requireFittingBundle(finished: Finished, { compatible, classes, usesSigningTime }: Target): void {
  if (finished.code !== 0) throw withOutput(refusalOf(finished, usesSigningTime), finished.tail);
  const bundle = parseOutput(info, finished.stdout);
  // An install-check hook replaces RAUC's own comparison.
  if (bundle.compatible !== compatible && !bundle.hooks.includes('install-check')) {
    throw new UpdateFailure(
      'BUNDLE_REFUSED',
      `The bundle is for ${bundle.compatible}, and this board is ${compatible}.`,
    );
  }
  // RAUC writes every image that it finds, so a stray one could reach the bootloader or another slot.
  const [found, wanted] = [bundle.images.flatMap(Object.keys), classes].map((names) =>
    [...new Set(names)].sort().join(', '),
  );
  if (found !== wanted)
    throw new UpdateFailure(
      'BUNDLE_REFUSED',
      `The bundle has images for ${String(found)}, and its slot takes ${String(wanted)}.`,
    );
}

function refusalOf({ stderr, summary }: Finished, usesSigningTime: boolean): UpdateFailure {
  const words = `rauc info ${summary}`;
  if (!OUT_OF_DATE.test(stderr))
    return new UpdateFailure(BY_THE_BUNDLE.test(stderr) ? 'BUNDLE_REFUSED' : 'INSTALL_FAILED', words);
  return usesSigningTime
    ? new UpdateFailure(
        'BUNDLE_REFUSED',
        `The signer's certificate, or one above it, was not valid when the bundle was signed. ${words}`,
      )
    : new UpdateFailure(
        'CLOCK_WRONG',
        `Check this device's clock, and the dates of the signer's certificate. ${words}`,
      );
}
