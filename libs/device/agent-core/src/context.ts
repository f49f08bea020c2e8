import type { AgentConfig } from './config.ts';
import type { Notices } from './notices.ts';
import type { Ports } from './ports.ts';
import type { Identity } from './self/identity.ts';
import type { OwnLabels } from './self/labels.ts';
import type { Vitals } from './self/vitals.ts';
import type { Journal } from './state/journal.ts';

/** What every step of the agent works with. */
export interface Context extends Ports {
  config: AgentConfig;
  journal: Journal;
  notices: Notices;
  identity: Identity;
  labels: OwnLabels;
  vitals: Vitals;
}
