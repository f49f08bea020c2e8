import type { EventData, EventType, PawlEvent } from './events.ts';
import { streams } from './streams.ts';

/** What an event is about decides who may read it. A grant must also cover the hardware and branch that it names. */
export type Topic =
  /** Read by those who administer everything, and nobody else. */
  | 'access'
  /** Read with a grant on any branch of the hardware. */
  | 'hardware'
  /** Read with a grant on the branch, whatever its hardware. */
  | 'branch'
  /** Read with a grant on their branch. If it names none, that takes a grant on every branch. */
  | 'devices';

/** How an event is treated when the database may have been restored from a backup. */
interface AfterRestore {
  /**
   * Whether it can tighten security. One that can is repeated after a restore that lost it, so that a stolen credential
   * doesn't come back to life.
   */
  tightens: boolean;
  /** Whether it is taken while a restore can't be ruled out. What stops harm is worth the risk of a fork. */
  urgent: boolean;
}

interface Traits<Type extends EventType> extends AfterRestore {
  stream: (data: EventData<Type>) => string;
  about: Topic;
}

const ORDINARY: AfterRestore = { tightens: false, urgent: false };
const STOPS_HARM: AfterRestore = { tightens: false, urgent: true };
const TIGHTENS: AfterRestore = { tightens: true, urgent: false };
const REVOKES: AfterRestore = { tightens: true, urgent: true };

/** The compiler refuses a kind of event that has no line here. */
export const EVENT_TRAITS: { [Type in EventType]: Traits<Type> } = {
  'hardware.created': { stream: (data) => streams.hardware(data.hardware), about: 'hardware', ...ORDINARY },
  'hardware.manifests_required': { stream: (data) => streams.hardware(data.hardware), about: 'hardware', ...TIGHTENS },

  'upload.started': { stream: streams.release, about: 'hardware', ...ORDINARY },
  'upload.part_added': { stream: (data) => streams.parts(data.upload_id), about: 'hardware', ...ORDINARY },
  'upload.completed': { stream: streams.release, about: 'hardware', ...ORDINARY },
  'upload.deleted': { stream: streams.release, about: 'hardware', ...ORDINARY },

  'firmware.registered': { stream: streams.release, about: 'hardware', ...ORDINARY },
  'firmware.manifest_attached': { stream: streams.release, about: 'hardware', ...ORDINARY },
  'firmware.deleted': { stream: streams.release, about: 'hardware', ...ORDINARY },
  'firmware.pruned': { stream: streams.release, about: 'hardware', ...ORDINARY },

  'rollout.created': { stream: streams.scope, about: 'devices', ...ORDINARY },
  'rollout.approved': { stream: streams.scope, about: 'devices', ...ORDINARY },
  'rollout.expanded': { stream: streams.scope, about: 'devices', ...ORDINARY },
  'rollout.paused': { stream: streams.scope, about: 'devices', ...STOPS_HARM },
  'rollout.resumed': { stream: streams.scope, about: 'devices', ...ORDINARY },
  'rollout.activated': { stream: streams.scope, about: 'devices', ...ORDINARY },
  'rollout.widening_requested': { stream: streams.scope, about: 'devices', ...ORDINARY },
  'rollout.widened': { stream: streams.scope, about: 'devices', ...ORDINARY },

  'plan.set': { stream: streams.scope, about: 'devices', ...ORDINARY },
  'plan.cancelled': { stream: streams.scope, about: 'devices', ...STOPS_HARM },

  'halt.declared': { stream: (data) => streams.halts(data.hardware), about: 'hardware', ...STOPS_HARM },
  'halt.released': { stream: (data) => streams.halts(data.hardware), about: 'hardware', ...ORDINARY },
  'halt.eased': { stream: (data) => streams.halts(data.hardware), about: 'hardware', ...ORDINARY },

  'branch.created': { stream: streams.branches, about: 'branch', ...ORDINARY },
  'branch.protected': { stream: streams.protections, about: 'devices', ...TIGHTENS },
  'branch.unprotected': { stream: streams.protections, about: 'devices', ...ORDINARY },
  'branch.devices_added': { stream: (data) => streams.devices(data.hardware), about: 'devices', ...ORDINARY },
  'branch.device_removed': { stream: (data) => streams.devices(data.hardware), about: 'devices', ...ORDINARY },

  'device.blocked': { stream: (data) => streams.blocks(data.hardware), about: 'devices', ...REVOKES },
  'device.unblocked': { stream: (data) => streams.blocks(data.hardware), about: 'devices', ...ORDINARY },
  'device.reset': { stream: (data) => streams.blocks(data.hardware), about: 'devices', ...ORDINARY },
  'device.decommissioned': { stream: (data) => streams.blocks(data.hardware), about: 'devices', ...ORDINARY },

  'enrolment.created': { stream: (data) => streams.enrolments(data.hardware), about: 'devices', ...ORDINARY },
  'enrolment.revoked': { stream: (data) => streams.enrolments(data.hardware), about: 'devices', ...REVOKES },

  'fleet_key.adopted': { stream: streams.fleetKeys, about: 'access', ...TIGHTENS },
  'fleet_key.retired': { stream: streams.fleetKeys, about: 'access', ...TIGHTENS },

  'webhook.added': { stream: streams.webhooks, about: 'access', ...ORDINARY },
  'webhook.removed': { stream: streams.webhooks, about: 'access', ...REVOKES },

  'hawkbit.enabled': { stream: streams.hawkbit, about: 'hardware', ...ORDINARY },
  'hawkbit.disabled': { stream: streams.hawkbit, about: 'hardware', ...REVOKES },
  'hawkbit.devices_imported': { stream: streams.hawkbit, about: 'devices', ...ORDINARY },
  'hawkbit.gateway_token_set': { stream: streams.hawkbit, about: 'access', ...TIGHTENS },
  'hawkbit.gateway_token_revoked': { stream: streams.hawkbit, about: 'access', ...REVOKES },

  'access.granted': { stream: streams.access, about: 'access', ...ORDINARY },
  'access.revoked': { stream: streams.access, about: 'access', ...REVOKES },
  'ssh_key.added': { stream: streams.access, about: 'access', ...ORDINARY },
  'ssh_key.removed': { stream: streams.access, about: 'access', ...REVOKES },
  'token.created': { stream: streams.access, about: 'access', ...ORDINARY },
  'token.revoked': { stream: streams.access, about: 'access', ...REVOKES },
  // It uses up a link or a challenge. And whoever has to stop harm may have to sign in first.
  'login.started': { stream: (data) => streams.login(data.login_id), about: 'access', ...TIGHTENS, urgent: true },
  'login.ended': { stream: (data) => streams.login(data.login_id), about: 'access', ...REVOKES },
  'oidc_login.started': { stream: (data) => streams.login(data.login_id), about: 'access', ...ORDINARY, urgent: true },
  'oidc_login.ended': { stream: (data) => streams.login(data.login_id), about: 'access', ...REVOKES },
};

export function streamOf<Type extends EventType>({ type, data }: PawlEvent<Type>): string {
  return EVENT_TRAITS[type].stream(data);
}

export function typesAbout(...topics: Topic[]): EventType[] {
  return (Object.keys(EVENT_TRAITS) as EventType[]).filter((type) => topics.includes(EVENT_TRAITS[type].about));
}
