import { UpdateFailure } from '@pawl/agent-core';
import * as z from 'zod';
import type { Finished } from '../ports/command.ts';
import { parseOutput } from './status.ts';

const info = z.object({
  compatible: z.string(),
  hooks: z.array(z.string()).default([]),
  images: z.array(z.record(z.string(), z.unknown())),
});

const BY_THE_CLOCK = /not yet valid|has expired/i;
const BY_THE_BUNDLE =
  /signature verification failed|signature (size|data)|invalid bundle format|bundle format .* not allowed/i;

/** Judges a bundle by what `rauc info` made of it. Only what is certainly the bundle's fault is held against it. */
export function requireFittingBundle(
  { code, stdout, stderr, summary }: Finished,
  compatible: string,
  classes: string[],
): void {
  if (code !== 0) {
    const reason = BY_THE_CLOCK.test(stderr)
      ? 'CLOCK_WRONG'
      : BY_THE_BUNDLE.test(stderr)
        ? 'BUNDLE_REFUSED'
        : 'INSTALL_FAILED';
    throw new UpdateFailure(reason, `rauc info ${summary}`);
  }
  const bundle = parseOutput(info, stdout);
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
