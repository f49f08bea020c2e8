import type { Explanation } from '@pawl/api';
import { SYSTEM_ACTOR } from '@pawl/protocol';

type Facts = Omit<Explanation, 'summary'>;

const STAGES = {
  offered: 'was told of',
  downloading: 'is downloading',
  in_trial: 'is trying',
  updated: 'installed and accepted',
  failed: 'failed with',
  silent: 'has not been heard from since it rebooted into',
};

export function summarise(facts: Facts, isHawkbit = false): string[] {
  return [
    situation(facts),
    ...selection(facts),
    decision(facts),
    ...approvals(facts),
    (isHawkbit ? hawkbitHold(facts) : undefined) ?? consequence(facts),
    ...history(facts),
  ];
}

function situation({ deviceid, branch, bucket, installed, slot }: Facts): string {
  const runs = installed === null ? `is not known to run any ${slot}` : `runs ${slot} ${installed}`;
  return `${deviceid} is on ${branch}${bucket === null ? '' : `, in bucket ${bucket}`}, and ${runs}.`;
}

function selection({ labels = {}, passed_over = [] }: Facts): string[] {
  const stated = Object.entries(labels).map(([key, value]) => `${key}=${value}`);
  return [
    ...(stated.length > 0
      ? [`Its labels are ${stated.join(', ')}.`]
      : passed_over.length > 0
        ? ['It states no labels.']
        : []),
    ...passed_over.map(
      ({ rollout_id, version, only, failed_term }) =>
        `Rollout ${rollout_id} (${version}) is only for ${only}, and it fails the term ${failed_term}.`,
    ),
  ];
}

function decision({ record, bucket, passed_over }: Facts): string {
  if (!record && passed_over) return 'No other rollout reaches it.';
  if (!record)
    return bucket === null ? 'Its branch has no rollout for this slot.' : "No rollout's percent reaches that bucket.";
  const { rollout_id, version, status, percent, evidence } = record;
  const verb = status === 'active' ? 'made it active' : 'paused it';
  return `Rollout ${rollout_id} (${version}${record.only ? `, only for ${record.only}` : ''}) decides: ${evidence ? 'its plan' : record.created_by} ${verb} at ${percent}% ${when(record)}.`;
}

function approvals({ record, stone_record }: Facts): string[] {
  return [record, stone_record].flatMap((one) =>
    one?.approval ? [`${one.approval.created_by} approved rollout ${one.rollout_id} ${when(one.approval)}.`] : [],
  );
}

function hawkbitHold({ hold }: Facts): string | undefined {
  if (hold === 'failed-before') return 'It is held, since a hawkBit client is not offered a version that it failed.';
  return hold === 'set-incomplete' ? 'It is held, since a hawkBit client has one slot, and this is a set.' : undefined;
}

function consequence(facts: Facts): string {
  const {
    outcome,
    hold,
    halt,
    stone_record: stone,
    missing_member: missing,
    version,
    installed,
    record,
    branch,
  } = facts;
  if (hold === 'blocked') return 'It is blocked, so the edge refuses its polls and reports.';
  if (halt)
    return `It is held by a halt${haltedDevices(halt)} from ${halt.created_by} ${when(halt)}${halt.reason ? `: ${halt.reason}` : ''}.`;
  if (hold === 'paused') return 'It is held by the pause, and keeps what it has.';
  if (hold === 'downgrade')
    return `It is held, since ${String(record?.version)} is older, or of a lower epoch, than what it runs.`;
  if (stone && hold === 'stone-paused') {
    const author = stone.created_by === SYSTEM_ACTOR ? 'its plan' : stone.created_by;
    return `It is held, since it needs the stepping stone ${stone.version} (rollout ${stone.rollout_id} on ${stone.branch}), and ${author} paused that ${when(stone)}.`;
  }
  if (missing) {
    return (
      `It is held, since ${String((stone ?? record)?.version)} goes only with ${missing.slot} ${missing.version} ` +
      `(rollout ${missing.rollout_id}), which it can't have yet. Explain the slot ${missing.slot} to see why.`
    );
  }
  if (hold) return 'It is held, since a stepping stone on its way could be a downgrade.';
  if (outcome === 'unknown') return 'It is offered nothing, and keeps what it has.';
  if (stone)
    return `It is offered the stepping stone ${stone.version}${stone.branch === branch ? '' : ` of ${stone.branch}`} first.`;
  return version === installed ? 'It is up to date.' : `It is offered ${String(version)}.`;
}

function haltedDevices({ only, deviceid }: NonNullable<Facts['halt']>): string {
  if (deviceid !== undefined) return ' on this device';
  return only === undefined ? '' : ` on ${only}`;
}

function history({ attempt, failed_alike: alike }: Facts): string[] {
  if (!attempt) return [];
  const { stage, version, failure } = attempt;
  return [
    `It ${STAGES[stage]} ${version}${failure ? ` (${failure.reason}: ${failure.detail.replace(/\.$/, '')})` : ''}.`,
    ...(alike
      ? [
          `${alike} other ${alike === 1 ? 'device' : 'devices'} failed alike. See: pawl fleet failures --rollout-id ${attempt.rollout_id}`,
        ]
      : []),
  ];
}

function when({ created_at, position }: { created_at: number; position: number }): string {
  return `on ${new Date(created_at).toISOString()} (event ${position})`;
}
