import type { EventData } from '@pawl/events';
import { describeFailures } from '@pawl/rules';
import type { SentEvent } from './message.ts';

/** The fields that say what an event is about, in the order in which they are told. */
const SUBJECT = {
  rollout_id: 'rollout',
  deviceid: 'device',
  hardware: 'hardware',
  slot: 'slot',
  version: 'version',
  branch: 'branch',
  only: 'only',
  user: 'user',
  group: 'group',
  role: 'role',
  key_id: 'key',
  origin: 'receiver',
};

/** An event in plain words, for a chat channel. */
export function sentenceOf(event: SentEvent): string {
  const { type, data, actor } = event;
  switch (type) {
    case 'rollout.created':
      return `${actor} created ${rollout(data)}.`;
    case 'rollout.approved':
      return `${actor} approved ${rollout(data)}.`;
    case 'rollout.expanded':
      return `${data.evidence ? 'Its plan' : actor} expanded ${rollout(data)} to ${data.percent}%.`;
    case 'rollout.paused':
      return `${data.evidence ? 'The guard' : actor} paused ${rollout(data)} at ${data.percent}%${failures(data)}.`;
    case 'rollout.resumed':
      return `${actor} resumed ${rollout(data)} at ${data.percent}%.`;
    case 'rollout.activated':
      return `${data.evidence ? 'Its plan' : actor} made ${rollout(data)} active at ${data.percent}% of ${data.only}.`;
    case 'rollout.widening_requested':
      return `${actor} asks for an approval to widen ${rollout(data)} to ${data.only || 'every device'}.`;
    case 'rollout.widened':
      return `${actor} widened ${rollout(data)} to ${data.only || 'every device'}.`;
    case 'plan.set':
      return `${actor} planned ${rollout(data)} in steps to ${data.settings.steps.join(', ')}%.`;
    case 'halt.declared':
      return `${actor} halted updates (${subject(data)})${data.reason ? `: ${data.reason}` : '.'}`;
    case 'halt.released':
    case 'halt.eased':
      return `${actor} released the halt on updates (${subject(data)}).`;
    case 'hardware.manifests_required':
      return `${actor} ${data.keys.length > 0 ? 'made' : 'lifted'} the demand for signed firmware on ${data.hardware}.`;
    case 'branch.devices_added':
      return `${actor} moved ${devices(data.deviceids)} of ${data.hardware} to ${data.branch}.`;
    case 'device.blocked':
      return `${actor} blocked ${data.deviceid} of ${data.hardware}${data.reason ? `: ${data.reason}` : '.'}`;
    case 'webhook.test':
      return `${actor} sent this to test a webhook of Pawl.`;
    default:
      return plainSentence(event);
  }
}

/** Such as "Firmware deleted by ada (hardware my-board, slot rootfs, version 1.0).", for any type at all. */
function plainSentence({ type, data, actor }: SentEvent): string {
  const words = type.replace(/[._]/g, ' ');
  const about = subject(data);
  return `${words.charAt(0).toUpperCase()}${words.slice(1)} by ${actor}${about && ` (${about})`}.`;
}

function subject(data: Record<string, unknown>): string {
  return Object.entries(SUBJECT)
    .filter(([field]) => data[field] !== undefined)
    .map(([field, word]) => `${word} ${String(data[field])}`)
    .join(', ');
}

function rollout({
  rollout_id,
  slot,
  version,
  hardware,
  branch,
}: Omit<EventData<'rollout.resumed'>, 'percent'>): string {
  return `rollout ${rollout_id} (${slot} ${version} for ${hardware} on ${branch})`;
}

function failures({ evidence }: EventData<'rollout.paused'>): string {
  return evidence ? `: ${describeFailures(evidence)}` : '';
}

function devices(ids: string[]): string {
  return ids.length === 1 ? String(ids[0]) : `${ids.length} devices`;
}
