import { quote } from '@pawl/text/display';
import type { Bundle } from './bundle.ts';

interface Destination {
  hardware: string;
  slot: string;
  /** The hardware's attr of that name, which may be any JSON or missing. */
  compatible: unknown;
}

/** A sentence on why devices would refuse this bundle there. Undefined if it fits, or can't be read. */
export function bundleFault(bundle: Bundle, destination: Destination): string | undefined {
  if (bundle.unreadable !== undefined) return undefined;
  return boardFault(bundle, destination) ?? slotFault(bundle, destination);
}

function boardFault(bundle: Bundle, { hardware, compatible }: Destination): string | undefined {
  // An install-check hook replaces RAUC's own comparison, and the agent's.
  if (compatible === undefined || compatible === null || bundle.hasInstallCheck) return undefined;
  if (typeof compatible !== 'string')
    return `The attr "compatible" of the hardware ${quote(hardware)} must be a string, as in RAUC's system.conf.`;
  if (compatible === bundle.compatible) return undefined;
  return `The bundle is for the board ${quote(bundle.compatible ?? '')}, and the hardware ${quote(hardware)} has the compatible ${quote(compatible)}.`;
}

function slotFault({ slotClasses: [first, ...more] }: Bundle, { slot }: Destination): string | undefined {
  if (first === undefined) return 'The bundle has no images.';
  // A slot that takes several classes may have any name. Only the config on its devices knows them.
  if (first === slot || more.length > 0) return undefined;
  return `The bundle's image is for the slot ${quote(first)}, not ${quote(slot)}.`;
}
