import type { EventType } from '../api/published.ts';
import type { LogEvent, PlanEvidence, PlanSettings } from '../api/resources.ts';
import type { Tone } from '../design/notice.tsx';
import { audience } from '../labels/selector.ts';
import { legible } from '../wording/legible.ts';
import { bytes, devices, rate } from '../wording/quantities.ts';

/** The OpenAPI document leaves an event's data open. These are the fields that the console reads, where a type has them. */
interface EventData {
  hardware: string;
  slot: string;
  branch: string;
  version: string;
  rollout_id: number;
  percent: number;
  set?: unknown[];
  only?: string;
  name: string;
  enrolment_id: string;
  baseline?: object;
  evidence?: PlanEvidence;
  settings: PlanSettings;
  reason?: string;
  part: number;
  content_size: number;
  deviceid: string;
  deviceids: string[];
  keys: unknown[];
  key_id: string;
  user: string;
  group?: string;
  role: string;
  method: string;
  origin: string;
}

type Sentence = (data: EventData) => string;

const SENTENCES: Partial<Record<string, Sentence>> = {
  'hardware.created': () => 'Hardware added',
  'hardware.manifests_required': ({ keys }) => `Signed firmware ${keys.length > 0 ? 'required' : 'no longer required'}`,
  'upload.started': () => 'Upload begun',
  'upload.part_added': ({ part, content_size }) => `Part ${part} of an upload received, ${bytes(content_size)}`,
  'upload.completed': ({ content_size }) => `Upload completed, ${bytes(content_size)}`,
  'upload.deleted': ({ reason }) => (reason === 'abandoned' ? 'Abandoned upload deleted' : 'Upload discarded'),
  'firmware.registered': () => 'Firmware registered',
  'firmware.manifest_attached': () => 'Signed manifest attached',
  'firmware.deleted': () => 'Firmware deleted',
  'firmware.pruned': () => 'Image pruned',
  'rollout.created': ({ set, only }) =>
    `Rollout created${set ? `, in a set of ${set.length}` : ''}${only ? `, only for ${only}` : ''}`,
  'rollout.approved': () => 'Rollout approved',
  'rollout.expanded': ({ percent, evidence }) => `Expanded to ${percent}%${evidence ? ' by its plan' : ''}`,
  'rollout.paused': ({ percent, evidence }) =>
    evidence
      ? `Stopped by the guard at ${percent}%, after ${troubleIn(evidence)}${evidence.slot ? ` in ${evidence.slot}` : ''}`
      : `Paused at ${percent}%`,
  'rollout.resumed': ({ percent }) => `Resumed at ${percent}%`,
  'rollout.activated': ({ percent, only, evidence }) =>
    `Active at ${percent}%${evidence ? ' by its plan' : ''}, only for ${audience(only)}`,
  'rollout.widening_requested': ({ only }) => `Approval asked for widening to ${audience(only)}`,
  'rollout.widened': ({ only }) => `Widened to ${audience(only)}`,
  'plan.set': ({ settings, baseline }) =>
    baseline
      ? 'Guarded again, against new failures'
      : `Planned: ${settings.steps.join(', ')}%, with a limit of ${rate(settings.max_failure_rate)}`,
  'plan.cancelled': () => 'Plan ended',
  'halt.declared': (halt) => because(`Updates halted${narrowing(halt)}`, halt.reason),
  'halt.released': (halt) => `Halt released${narrowing(halt)}`,
  'halt.eased': (halt) => `Halt released${narrowing(halt)}`,
  'branch.created': () => 'Branch created',
  'branch.protected': () => 'Branch protected',
  'branch.unprotected': () => 'Branch no longer protected',
  'branch.devices_added': ({ deviceids, branch }) =>
    `${deviceids.length === 1 ? String(deviceids[0]) : devices(deviceids.length)} moved to ${branch}`,
  'branch.device_removed': ({ deviceid }) => `${deviceid} moved back to stable`,
  'device.blocked': ({ deviceid, reason }) => because(`${deviceid} blocked`, reason),
  'device.unblocked': ({ deviceid }) => `${deviceid} unblocked`,
  'device.reset': ({ deviceid }) => `${deviceid} reset, so that it can enrol again`,
  'device.decommissioned': ({ deviceid }) => `${deviceid} decommissioned`,
  'enrolment.created': ({ name, enrolment_id }) => `Enrolment token ${enrolment_id} created: ${name}`,
  'enrolment.revoked': ({ enrolment_id }) => `Enrolment token ${enrolment_id} revoked`,
  'fleet_key.adopted': ({ key_id }) => `Fleet key ${key_id} adopted`,
  'fleet_key.retired': ({ key_id }) => `Fleet key ${key_id} retired`,
  'hawkbit.enabled': () => 'hawkBit API enabled',
  'hawkbit.disabled': () => 'hawkBit API disabled',
  'hawkbit.devices_imported': () => 'Devices imported from hawkBit',
  'hawkbit.gateway_token_set': () => 'Gateway token set',
  'hawkbit.gateway_token_revoked': () => 'Gateway token revoked',
  'webhook.added': ({ origin }) => `Webhook added for ${origin}`,
  'webhook.removed': () => 'Webhook removed',
  'access.granted': ({ user, group, role }) => `Role ${role} granted to ${group ?? user}`,
  'access.revoked': ({ user, group, role }) => `Role ${role} taken from ${group ?? user}`,
  'ssh_key.added': ({ user }) => `Ssh key added for ${user}`,
  'ssh_key.removed': ({ user }) => `Ssh key of ${user} removed`,
  'token.created': ({ user }) => `Token created for ${user}`,
  'token.revoked': ({ user }) => `Token of ${user} revoked`,
  'login.started': ({ user, method }) => `${user} signed in by ${method}`,
  'login.ended': ({ user }) => `${user} signed out`,
  'oidc_login.started': ({ user }) => `${user} signed in by single sign-on`,
  'oidc_login.ended': ({ user }) => `Single sign-on of ${user} ended`,
} satisfies Record<EventType, Sentence>;

const TONES: Partial<Record<string, Tone>> = {
  'rollout.approved': 'good',
  'rollout.expanded': 'accent',
  'rollout.resumed': 'accent',
  'rollout.activated': 'accent',
  'rollout.widened': 'accent',
  'rollout.widening_requested': 'warn',
  'rollout.paused': 'warn',
  'halt.declared': 'bad',
  'halt.released': 'good',
  'halt.eased': 'good',
  'device.blocked': 'bad',
} satisfies Partial<Record<EventType, Tone>>;

export const EVENT_TYPES = Object.keys(SENTENCES);

export function dataOf({ data }: LogEvent): Partial<EventData> {
  return data;
}

/** An event of a newer release goes by its type. */
export function sentenceOf({ type, data }: LogEvent): string {
  return legible(SENTENCES[type]?.(data as unknown as EventData) ?? type);
}

/** What the event is about, such as "rootfs 2.0 · my-board · stable". */
export function subjectOf(event: LogEvent): string {
  const { hardware, slot, version, branch } = dataOf(event);
  return [[slot, version].filter(Boolean).join(' '), hardware, branch].filter(Boolean).join(' · ');
}

export function toneOf(event: LogEvent): Tone {
  return event.type === 'rollout.paused' && dataOf(event).evidence ? 'bad' : (TONES[event.type] ?? 'neutral');
}

function troubleIn({ failures, slice, late_fault }: PlanEvidence): string {
  if (late_fault) return `${devices(late_fault.reached_troubled)} that had accepted it showed a fault`;
  return slice ? `${devices(slice.failures)} with ${slice.selector} failed` : `${devices(failures)} failed`;
}

function narrowing({ deviceid, only }: Partial<EventData>): string {
  const some = [deviceid, only].filter(Boolean).join(' with ');
  return some && ` for ${some}`;
}

function because(what: string, reason: string | undefined): string {
  return reason ? `${what}: ${reason}` : what;
}
