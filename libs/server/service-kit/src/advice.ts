import { Logger } from '@nestjs/common';
import type { Shipment } from '@pawl/api';
import type { ReleaseId } from '@pawl/events';
import { Inquiry, type Bus } from '@pawl/jetstream';
import { spellingWarning, type Firmware, type Misspelling, type Rights } from '@pawl/rules';
import { describeError } from '@pawl/text';

// The fleet service alone knows what devices call themselves and what they run, so the others ask it for their warnings.

const UNANSWERED = 'The fleet service gives no advice';
const UNCHECKED = "This was done, but not checked against the fleet: the fleet service didn't answer.";
/** Keeps a question and its answer under the 1 MiB that NATS carries, even with the longest ids. */
const IDS_PER_QUESTION = 500;

export interface Advice {
  warning?: string;
}

/** The branches that the caller may see, unless that is all of them. */
interface Viewer {
  branches?: string[];
}

export interface SelectorUse {
  hardware: string;
  branch?: string;
  only: string;
}

export type AdviceRequest = Viewer & ({ upload: ReleaseId } | { rollout_id: number } | { selector: SelectorUse });
export type SpellingRequest = Viewer & { hardware: string; deviceids: string[] };
/** The firmware need not be uploaded yet. */
export type ReachRequest = Viewer & { branch: string; firmware: Firmware[]; only?: string };

export const reachInquiry = new Inquiry<ReachRequest, Pick<Shipment, 'reach' | 'warning'>>('reach', UNANSWERED);
export const adviceInquiry = new Inquiry<AdviceRequest, Advice>('advice', UNANSWERED);
export const spellingInquiry = new Inquiry<SpellingRequest, Misspelling[]>('spelling', UNANSWERED);

export function adviceOn(bus: Bus, request: AdviceRequest): Promise<Advice> {
  return adviceInquiry.ask(bus, request).catch(unchecked);
}

export async function adviceOnIds(bus: Bus, rights: Rights, hardware: string, ids: string[]): Promise<Advice> {
  const branches = rights.visibleBranches(hardware);
  const misspellings: Misspelling[] = [];
  try {
    for (let start = 0; start < ids.length; start += IDS_PER_QUESTION) {
      const deviceids = ids.slice(start, start + IDS_PER_QUESTION);
      misspellings.push(...(await spellingInquiry.ask(bus, { hardware, deviceids, branches })));
    }
  } catch (error) {
    return unchecked(error);
  }
  return { warning: spellingWarning(misspellings) };
}

/** The command has taken effect, so it must not fail now. */
function unchecked(error: unknown): Advice {
  new Logger('advice').warn(describeError(error));
  return { warning: UNCHECKED };
}
