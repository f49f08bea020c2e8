export { REASONS } from '@pawl/protocol';
export { Agent, type Cycle } from './agent.ts';
export type { AgentConfig } from './config.ts';
export { UpdateFailure, withOutput } from './failure.ts';
export { isEnrolled } from './self/identity.ts';
export { RUNNING_MARK } from './self/vitals.ts';
export { askToForget, forget } from './state/forgetting.ts';
export type {
  Board,
  Bundle,
  Clock,
  HttpResponse,
  Illness,
  Installer,
  Log,
  Network,
  Partition,
  Ports,
  RemoteBundle,
  System,
} from './ports.ts';
export { describeImages } from './state/state.ts';
export { readState, readStatus, type Status } from './status.ts';
