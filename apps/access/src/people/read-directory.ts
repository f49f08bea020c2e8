import type { Facts } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { directoryOf, type Directory } from '@pawl/rules';

export async function readDirectory(facts: Facts): Promise<Directory> {
  return directoryOf(await facts.stream(streams.access()));
}
