import * as z from 'zod';
import type { Luck } from './luck.ts';

/** What a device may do after it has accepted firmware: go off the air, fail its health check, or keep rebooting. */
const LATE_FAULTS = ['silent', 'unhealthy', 'crashed'] as const;

export type LateFault = (typeof LATE_FAULTS)[number];

/** Shares of the fleet. The first three add up to 1 at most. */
export interface FirmwareFaults {
  /** It crashes at every boot, so the bootloader falls back. */
  failRate: number;
  /** It hangs with the watchdog off, so the device is never heard again. */
  brickRate: number;
  /** It boots, but fails the health check of its trial. */
  unhealthyRate?: number;
  /** Of the devices that accept it, those that then show `lateFault`, or else fall silent. */
  lateRate?: number;
  lateFault?: LateFault;
  /** A selector. The shares are of the devices that match, and the rest have no fault. */
  faultOnly?: string;
}

/** An image says how it behaves, so the faults reach a device only by way of a real download. */
export interface Firmware extends FirmwareFaults {
  version: string;
}

export type Fate = 'boots' | 'crashes' | 'hangs' | 'sickens';

export const FACTORY_FIRMWARE: Firmware = { version: '1.0', failRate: 0, brickRate: 0 };

/** Long enough that a download can break off and resume, and short enough for a whole fleet to hold in memory. */
const IMAGE_BYTES = 1024;

const image = z.object({
  version: z.string(),
  failRate: z.number().default(0),
  brickRate: z.number().default(0),
  unhealthyRate: z.number().optional(),
  lateRate: z.number().optional(),
  lateFault: z.enum(LATE_FAULTS).optional(),
  faultOnly: z.string().optional(),
});

export function imageOf(firmware: Firmware): Buffer {
  return Buffer.from(JSON.stringify(image.parse(firmware)).padEnd(IMAGE_BYTES));
}

/** Undefined for anything but a simulated image. */
export function firmwareIn(text: string): Firmware | undefined {
  try {
    return image.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** The faults take different parts of one draw, so no device has two, and each rate is met. */
export function fateOf({ failRate, brickRate, unhealthyRate = 0 }: FirmwareFaults, luck: Luck): Fate {
  const draw = luck.draw('boot');
  if (draw < failRate) return 'crashes';
  if (draw >= 1 - brickRate) return 'hangs';
  return draw < failRate + unhealthyRate ? 'sickens' : 'boots';
}

export function lateFaultOf({ lateRate = 0, lateFault = 'silent' }: FirmwareFaults, luck: Luck): LateFault | undefined {
  return luck.draw('late fault') < lateRate ? lateFault : undefined;
}
