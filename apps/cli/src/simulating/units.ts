import { drawLabels, Luck, type LabelSpread } from '@pawl/simulator';
import { selects } from './labels.ts';

export interface Units {
  devices: number;
  seed: number;
  labels?: LabelSpread;
}

/** The ids of a virtual fleet, or of those in it that match. They are known before any device is switched on. */
export function unitIds({ devices, seed, labels = new Map() }: Units, selector = ''): string[] {
  const ids = Array.from({ length: devices }, (_, index) => `unit-${String(index + 1).padStart(5, '0')}`);
  return ids.filter((id) => selects(selector, drawLabels(labels, new Luck(seed, id))));
}
